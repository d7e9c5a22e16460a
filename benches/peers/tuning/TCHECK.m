TCHECK ; This workload computes a bitwise CRC-16, Luhn digits and IBAN checks digit by digit.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 100 rounds.
 N ROUND,SEED,SLOT,SUM,LAST,HASH,U
 S U="^",SUM=0
 F ROUND=1:1:N S:ROUND#100=1 SEED=20011,SLOT=0 D ONE
 W "TCHECK ",SUM,!
 Q
ONE ; Make and check some cards and accounts, and seal a short record.
 N I,CARD,BBAN,IBAN,LAND,WHY
 F I=1:1:3 D
 . S CARD=$P("4^51^37^6011",U,$$PICK(4))_$$DIGITS(11),CARD=CARD_$$LUHN(CARD)
 . S:$$PICK(5)=1 $E(CARD,7)=$$PICK(9)
 . D NOTE(CARD_U_$$CARD(CARD))
 . S LAND=$P($T(LANDS+$$PICK(4)),";;",2),BBAN=$P(LAND,U,3)
 . S BBAN=BBAN_$$DIGITS($P(LAND,U,2)-4-$L(BBAN)),IBAN=$$MAKE($P(LAND,U),BBAN)
 . S:$$PICK(5)=1 $E(IBAN,12)=$E("7 *",$$PICK(3))
 . D NOTE(IBAN_U_$$VALID(IBAN,.WHY)_U_WHY)
 D NOTE($$CRC("PAY"_U_$$PICK(99999)))
 Q
DIGITS(LEN) ; Return LEN pseudo-random digits.
 N Y S Y="" F  S Y=Y_$$PICK(99999999) Q:$L(Y)'<LEN
 Q $E(Y,1,LEN)
XOR(A,B) ; Return the exclusive or of two whole numbers.
 N BIT,Y S Y=0,BIT=1
 F  Q:'A!'B  S:A+B#2 Y=Y+BIT S A=A\2,B=B\2,BIT=BIT*2
 Q A+B*BIT+Y
CRC(X) ; Return the reflected CRC-16 of X with the polynomial A001.
 N I,J,CRC S CRC=0
 F I=1:1:$L(X) D
 . S CRC=$$XOR(CRC,$A(X,I))
 . F J=1:1:8 S CRC=$S(CRC#2:$$XOR(CRC\2,40961),1:CRC\2)
 Q CRC
LUHN(X) ; Return the Luhn check digit for X.
 N I,D,TOTAL,DOUBLE S TOTAL=0,DOUBLE=1
 F I=$L(X):-1:1 S D=$E(X,I) S:DOUBLE D=D*2 S:D>9 D=D-9 S TOTAL=TOTAL+D,DOUBLE='DOUBLE
 Q 10-(TOTAL#10)#10
CARD(X) ; Return the kind of a card number, or the reason it is wrong.
 Q:X'?13.19N "FORMAT"
 Q:$$LUHN($E(X,1,$L(X)-1))'=$E(X,$L(X)) "CHECK DIGIT"
 Q $S($E(X)=4:"DEBIT",X?1"5"1.N:"CREDIT",$E(X,1,2)=37:"CHARGE",1:"OTHER")
MOD97(X) ; Return X modulo 97, counting the letters from 10.
 N I,C,R S R=0
 F I=1:1:$L(X) S C=$E(X,I),R=$S(C?1N:R*10+C,1:R*100+$A(C)-55)#97
 Q R
MAKE(LAND,BBAN) ; Return an IBAN printed in groups of four.
 N I,X,Y
 S X=LAND_$E(198-$$MOD97(BBAN_LAND_"00"),2,3)_BBAN,Y=$E(X,1,4)
 F I=5:4:$L(X) S Y=Y_" "_$E(X,I,I+3)
 Q Y
VALID(X,WHY) ; Return whether X is an IBAN, and give the reason in WHY if it is not.
 N I,ROW
 S X=$TR(X," "),WHY=""
 I X'?2U2N1.30UN S WHY="FORMAT" G VALIDQ
 F I=1:1 S ROW=$P($T(LANDS+I),";;",2) Q:ROW=""  Q:$P(ROW,U)=$E(X,1,2)
 I $L(X)'=$P(ROW,U,2) S WHY="LENGTH" G VALIDQ
 S:$$MOD97($E(X,5,34)_$E(X,1,4))'=1 WHY="CHECK DIGITS"
VALIDQ ; Every check leaves through here.
 Q WHY=""
LANDS ; Each row holds a country, the length of its IBANs and a bank code.
 ;;GB^22^TEST
 ;;DE^22^1002
 ;;NL^18^BANK
 ;;BE^16^539
PICK(MAX) ; Return a pseudo-random whole number from 1 to MAX.
 S SEED=SEED*16807#2147483647
 Q SEED\7#MAX+1
NOTE(X) ; Add X to the checksum. A repeated result reuses its hash, to keep hashing out of profiles.
 N I,H
 S SLOT=SLOT+1
 I '$D(LAST(SLOT))!($G(LAST(SLOT))'=X) D
 . S H=1 F I=1:1:$L(X) S H=H*131+$A(X,I)#999999937
 . S LAST(SLOT)=X,HASH(SLOT)=H
 S SUM=SUM*31+HASH(SLOT)#999999937
 Q
