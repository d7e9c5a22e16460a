TBASE ; This workload encodes base64 three bytes at a time, and hex through a digit string.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 100 rounds.
 N ROUND,SEED,SLOT,SUM,LAST,HASH,U
 S U="^",SUM=0
 F ROUND=1:1:N S:ROUND#100=1 SEED=20011,SLOT=0 D ONE
 W "TBASE ",SUM,!
 Q
ONE ; Encode and decode a line of text and a binary token.
 N I,TEXT,TOKEN,CODE,ADDR
 S TEXT=$P($T(LINES+$$PICK(5)),";;",2)_$$PICK(99999),TOKEN=""
 F I=1:1:8+$$PICK(8) S TOKEN=TOKEN_$C($$PICK(128)-1)
 S CODE=$$ENCODE(TEXT) D NOTE(CODE),NOTE($$DECODE(CODE))
 S CODE=$TR($$ENCODE(TOKEN),"+/=","-_") D NOTE(CODE_U_($$DECODE($TR(CODE,"-_","+/"))=TOKEN))
 S CODE=$$HEX(TOKEN) D NOTE(CODE_U_($$UNHEX(CODE)=TOKEN))
 S ADDR=$$PICK(99999999) F I=2,8,16 S CODE=$$TOBASE(ADDR,I) D NOTE(CODE_U_$$FROMBASE(CODE,I))
 Q
ALPHA() ; Return the base64 alphabet.
 Q "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
ENCODE(X) ; Return X in base64.
 N ABC,I,J,GROUP,LEN,VAL,OUT,Y
 S ABC=$$ALPHA,Y=""
 F I=1:3:$L(X) D
 . S GROUP=$E(X,I,I+2),LEN=$L(GROUP),VAL=0,OUT=""
 . F J=1:1:3 S VAL=VAL*256+$S(J>LEN:0,1:$A(GROUP,J))
 . F J=1:1:4 S OUT=$E(ABC,VAL#64+1)_OUT,VAL=VAL\64
 . S Y=Y_$E(OUT,1,LEN+1)_$E("==",LEN,2)
 Q Y
DECODE(X) ; Return the text that X holds in base64, or nothing if X is malformed.
 N ABC,I,J,GROUP,VAL,Y
 S ABC=$$ALPHA,X=$P(X,"="),Y="" Q:$TR(X,ABC)]"" ""
 F I=1:4:$L(X) D
 . S GROUP=$E(X,I,I+3),VAL=0
 . F J=1:1:4 S VAL=VAL*64 S:J'>$L(GROUP) VAL=VAL+$F(ABC,$E(GROUP,J))-2
 . S Y=Y_$E($C(VAL\65536,VAL\256#256,VAL#256),1,$L(GROUP)-1)
 Q Y
HEX(X) ; Return two hex digits for each character of X.
 N I,A,H,Y S H="0123456789ABCDEF",Y=""
 F I=1:1:$L(X) S A=$A(X,I),Y=Y_$E(H,A\16+1)_$E(H,A#16+1)
 Q Y
UNHEX(X) ; Return the characters that the hex digits in X stand for.
 N I,Y S Y="" Q:$L(X)#2!(X'?.UN) ""
 F I=1:2:$L(X) S Y=Y_$C($$FROMBASE($E(X,I,I+1),16))
 Q Y
TOBASE(X,BASE) ; Return a whole number written in another base.
 N Y S Y=""
TOBASE1 ; Put one more digit at the front.
 S Y=$E("0123456789ABCDEF",X#BASE+1)_Y,X=X\BASE G:X TOBASE1
 Q Y
FROMBASE(X,BASE) ; Return the value of a number written in another base.
 N I,Y S Y=0
 F I=1:1:$L(X) S Y=Y*BASE+$F("0123456789ABCDEF",$E(X,I))-2
 Q Y
LINES ; These lines are the text to encode.
 ;;Discharge summary for visit number
 ;;{"site":"500","role":"PHARMACIST"}
 ;;Chest, two views: no acute disease. Heart size is normal. Case
 ;;ACK
 ;;<item code="A12" qty="3">Gauze, sterile</item>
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
