RLEDGER ; This workload keeps money in whole minor units and prints it through picture masks.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 120 rounds.
 N PASS,STATE,SEQ,CHECK,KNOWN,DIGEST,CCY
 S CHECK=1 D SETUP
 F PASS=0:1:N-1 S:PASS#120=0 STATE=7351,SEQ=0 D WORK
 W "RLEDGER ",CHECK,!
 Q
SETUP ; Load the currencies.
 N I,ROW
 F I=1:1:5 S ROW=$P($T(MONIES+I),";;",2),CCY(I)=ROW
 Q
WORK ; Convert an amount, share it among some accounts and print each share.
 N CENTS,WHICH,LOCAL,SHARE,I,ZONED
 S CENTS=$$RAND(-2000000,90000000),WHICH=$$RAND(1,5)
 S LOCAL=$$EVEN(CENTS*$P(CCY(WHICH),"|",6)*(10**$P(CCY(WHICH),"|",2))/100)
 D TALLY($$NATIVE(LOCAL,WHICH)_"|"_$$BRIEF(CENTS/100))
 F I=1:1:$$RAND(2,4) S SHARE(I)=$$RAND(1,9)
 D DIVIDE(CENTS,.SHARE) S I=""
 F  S I=$O(SHARE(I)) Q:I=""  D
 . S ZONED=$$PUNCH(SHARE(I),10)
 . D TALLY($$PICTURE(SHARE(I),$P($T(MASKS+$$RAND(1,4)),";;",2))_"|"_ZONED_"|"_$$UNPUNCH(ZONED))
 Q
ABS(NUM) ; Return NUM without its sign.
 Q $S(NUM<0:-NUM,1:NUM)
EVEN(NUM) ; Round to a whole number, with halves going to the even one.
 N WHOLE,PART Q:NUM<0 -$$EVEN(-NUM)
 S WHOLE=NUM\1,PART=NUM-WHOLE
 Q WHOLE+$S(PART>.5:1,PART<.5:0,1:WHOLE#2)
DIVIDE(CENTS,SHARE) ; Replace the weights in SHARE with amounts that add up to CENTS.
 N KEY,WEIGHT,LEFT,RANK,REM,STEP
 S KEY="",WEIGHT=0,STEP=$S(CENTS<0:-1,1:1),(CENTS,LEFT)=$$ABS(CENTS)
 F  S KEY=$O(SHARE(KEY)) Q:KEY=""  S WEIGHT=WEIGHT+SHARE(KEY)
 F  S KEY=$O(SHARE(KEY)) Q:KEY=""  D
 . S RANK(CENTS*SHARE(KEY)#WEIGHT,KEY)="",REM=CENTS*SHARE(KEY)\WEIGHT
 . S LEFT=LEFT-REM,SHARE(KEY)=REM*STEP
 S REM=""
 F  Q:'LEFT  S REM=$O(RANK(REM),-1) F  S KEY=$O(RANK(REM,KEY)) Q:KEY=""!'LEFT  S SHARE(KEY)=SHARE(KEY)+STEP,LEFT=LEFT-1
 Q
NATIVE(UNITS,WHICH) ; Print minor units in the way of their own currency.
 N ROW,PLACES,DIGITS,SIZE,AT,OUT
 S ROW=CCY(WHICH),PLACES=$P(ROW,"|",2),DIGITS=$RE($TR($J($$ABS(UNITS),PLACES+1)," ",0))
 S OUT=$S(PLACES:$E(DIGITS,1,PLACES)_$P(ROW,"|",4),1:""),AT=PLACES+1,SIZE=3
GROUP ; Copy one group of digits, working from the right.
 S OUT=OUT_$E(DIGITS,AT,AT+SIZE-1),AT=AT+SIZE,SIZE=$P(ROW,"|",5)
 I AT'>$L(DIGITS) S OUT=OUT_$P(ROW,"|",3) G GROUP
 Q $P(ROW,"|")_" "_$RE(OUT)_$S(UNITS<0:" DR",1:"")
PICTURE(CENTS,MASK) ; Print cents through a mask in which Z and the asterisk hide leading zeros.
 N DIGITS,LEFT,AT,CH,FILL,OUT
 S DIGITS=$$ABS(CENTS),LEFT=$L(DIGITS),FILL=$S(MASK["*":"*",1:" "),OUT=""
 Q:LEFT>($L(MASK)-$L($TR(MASK,"9Z*"))) $TR($J("",$L(MASK))," ","#")
 F AT=$L(MASK):-1:1 S CH=$E(MASK,AT) D  S OUT=CH_OUT
 . I "9Z*"[CH S CH=$S(LEFT>0:$E(DIGITS,LEFT),CH=9:0,1:FILL),LEFT=LEFT-1 Q
 . I CH="," S:LEFT<1 CH=FILL Q
 . I "-CR"[CH,CENTS'<0 S CH=" "
 Q OUT
PUNCH(CENTS,WIDTH) ; Return a zoned decimal whose last character carries the sign.
 N OUT S OUT=$TR($J($$ABS(CENTS),WIDTH)," ",0)
 S $E(OUT,WIDTH)=$E($S(CENTS<0:"}JKLMNOPQR",1:"{ABCDEFGHI"),$E(OUT,WIDTH)+1)
 Q OUT
UNPUNCH(TEXT) ; Return the amount in a zoned decimal.
 Q:TEXT'?1.N1E ""
 Q $TR(TEXT,"{ABCDEFGHI}JKLMNOPQR","01234567890123456789")/$S("}JKLMNOPQR"[$E(TEXT,$L(TEXT)):-100,1:100)
BRIEF(NUM) ; Return an amount in thousands or millions, to one place.
 N STEP F STEP=0:1:2 Q:$$ABS(NUM)<1000  S NUM=NUM/1000
 Q $FN(NUM,"+",1)_$E("KMB",STEP)
MONIES ; Each row holds a code, the places, two separators, the later groups' size and a rate.
 ;;EUR|2|.|,|3|.9215
 ;;JPY|0|,|.|3|148.35
 ;;INR|2|,|.|2|83.125
 ;;CHF|2|'|.|3|.885
 ;;KWD|3|,|.|3|.3075
MASKS ; These masks print the shares.
 ;;Z,ZZZ,ZZ9.99-
 ;;$***,**9.99CR
 ;;-99999999.99
 ;;ZZ,ZZ9.99 CR
RAND(LO,HI) ; Return a pseudo-random whole number from LO to HI.
 S STATE=STATE*40692#2147483399
 Q STATE#(HI-LO+1)+LO
TALLY(VAL) ; Add VAL to the checksum. A repeated result reuses its hash, to keep hashing out of profiles.
 S SEQ=SEQ+1 I $D(KNOWN(SEQ)),KNOWN(SEQ)=VAL G TALLY1
 N P,D S D=7 F P=1:1:$L(VAL) S D=D*257+$A(VAL,P)#1000000007
 S KNOWN(SEQ)=VAL,DIGEST(SEQ)=D
TALLY1 ; Fold the hash into the checksum.
 S CHECK=CHECK*37+DIGEST(SEQ)#1000000007
 Q
