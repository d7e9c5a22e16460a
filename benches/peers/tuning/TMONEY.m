TMONEY ; This workload formats a loan schedule with built-in rounding and spells out cheques.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 100 rounds.
 N ROUND,SEED,SLOT,SUM,LAST,HASH,U
 S U="^",SUM=0
 F ROUND=1:1:N S:ROUND#100=1 SEED=20011,SLOT=0 D ONE
 W "TMONEY ",SUM,!
 Q
ONE ; Format six months of a loan and spell out its payment.
 N BAL,RATE,PAY,INT,MONTH,LINE
 S BAL=$$PICK(25000000)/100+500,RATE=$$PICK(80)+16/8,PAY=+$J(BAL/(12+$$PICK(48)),0,2)
 F MONTH=1:1:6 D
 . S INT=+$J(BAL*RATE/1200,0,2),BAL=BAL+INT-PAY
 . S LINE=$J(MONTH,3)_$$DOLLAR(BAL,14)_$$DOLLAR(-PAY,12,"P")_$$DOLLAR(INT,10,"T")
 . D NOTE(LINE_U_$$AMOUNT($E(LINE,18,29)))
 D NOTE($$WORDS(PAY)),NOTE($$COMMA(BAL,2)_U_$TR($$DOLLAR(PAY,14)," ","*")_U_$J(RATE,6,3)_"%")
 D NOTE($$ORDINAL($$PICK(120))_U_$$AMOUNT($P($T(TYPED+$$PICK(5)),";;",2)))
 Q
DOLLAR(X,WIDTH,SIGN) ; Return an amount with a dollar sign, right-justified in WIDTH.
 N Y S Y=$FN(X,","_$G(SIGN),2)
 Q $J($S("( -"[$E(Y):$E(Y)_"$"_$E(Y,2,99),1:"$"_Y),WIDTH)
COMMA(X,PLACES) ; Round X and put commas between its thousands.
 N NEG,WHOLE,Y
 S NEG=X<0,X=$J($S(NEG:-X,1:X),0,PLACES),WHOLE=$P(X,"."),Y=$S(PLACES:"."_$P(X,".",2),1:"")
COMMA1 ; Move the last three digits to the result.
 I $L(WHOLE)>3 S Y=","_$E(WHOLE,$L(WHOLE)-2,99)_Y,WHOLE=$E(WHOLE,1,$L(WHOLE)-3) G COMMA1
 Q $E("-",NEG)_WHOLE_Y
AMOUNT(X) ; Return the value of a printed amount, or a question mark.
 N NEG
 S NEG=X["("!(X["-")!(X["CR"),X=$TR(X,"$,()-CR *")
 Q:X'?1.N&(X'?.N1"."1.2N) "?"
 Q $S(NEG:-X,1:+X)
WORDS(X) ; Spell out an amount for a cheque.
 N WHOLE,SCALE,PART,Y
 S WHOLE=X\1,Y=""
 F SCALE="","THOUSAND ","MILLION " Q:'WHOLE  S PART=WHOLE#1000,WHOLE=WHOLE\1000 S:PART Y=$$SMALL(PART)_" "_SCALE_Y
 Q $S(Y="":"ZERO ",1:Y)_"AND "_$P($J(X,0,2),".",2)_"/100 DOLLARS"
SMALL(X) ; Spell out a number from 1 to 999.
 I X>99 Q $$NAME(1,X\100)_" HUNDRED"_$S(X#100:" "_$$SMALL(X#100),1:"")
 I X>19 Q $$NAME(3,X\10-1)_$S(X#10:"-"_$$NAME(1,X#10),1:"")
 Q $S(X>9:$$NAME(2,X-9),1:$$NAME(1,X))
NAME(ROW,COL) ; Return one word from the table of numbers.
 Q $P($P($T(NUMBERS+ROW),";;",2),U,COL)
ORDINAL(X) ; Return X with its ordinal ending.
 Q X_$S(X#100\10=1:"th",X#10=1:"st",X#10=2:"nd",X#10=3:"rd",1:"th")
NUMBERS ; The rows name the units, the teens and the tens.
 ;;ONE^TWO^THREE^FOUR^FIVE^SIX^SEVEN^EIGHT^NINE
 ;;TEN^ELEVEN^TWELVE^THIRTEEN^FOURTEEN^FIFTEEN^SIXTEEN^SEVENTEEN^EIGHTEEN^NINETEEN
 ;;TWENTY^THIRTY^FORTY^FIFTY^SIXTY^SEVENTY^EIGHTY^NINETY
TYPED ; These are amounts as a clerk might type them.
 ;;$1,250.00
 ;;87.5 CR
 ;;(19.99)
 ;;12.345
 ;;ten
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
