RCALEND ; This workload finds and prints settlement dates with closed-form day numbers.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 120 rounds.
 N PASS,STATE,SEQ,CHECK,KNOWN,DIGEST,HOLIDAY,MONTH
 S CHECK=1 D SETUP
 F PASS=0:1:N-1 S:PASS#120=0 STATE=7351,SEQ=0 D WORK
 W "RCALEND ",CHECK,!
 Q
SETUP ; Load the fixed holidays and the months' names.
 N I,X
 F X="1/1","5/1","7/4","11/11","12/25","12/26" S HOLIDAY(+X,$P(X,"/",2))=""
 S X="January,February,March,April,May,June,July,August,September,October,November,December"
 F I=1:1:12 S MONTH(I)=$P(X,",",I),MONTH("B",$E(MONTH(I),1,3))=I
 Q
WORK ; Work out when one trade settles and matures, and print the dates.
 N TRADE,SECS,SETTLE,DUE,TEXT
 S TRADE=$$RAND(47000,69000),SECS=$$RAND(0,86399)
 S SETTLE=$$BUSDAY(TRADE,$$RAND(1,5)),DUE=$$ADDMON(SETTLE,$$RAND(1,60))
 D TALLY(SETTLE_","_DUE_","_$$DAYS360(SETTLE,DUE)_","_$$WEEK(DUE))
 S TEXT=$$PRINT(TRADE_","_SECS,$P($T(MASKS+$$RAND(1,5)),";",3)) D TALLY(TEXT_"="_$$READ(TEXT))
 S TEXT=$$FILEMAN(DUE,SECS) D TALLY(TEXT_"="_$$READ(TEXT))
 Q
JOIN(YR,MO,DA) ; Return the $HOROLOG day of a date, counting years from March.
 S:MO<3 YR=YR-1,MO=MO+12
 Q YR*365+(YR\4)-(YR\100)+(YR\400)+(MO-3*153+2\5)+DA-672352
SPLIT(DAY,YR,MO,DA) ; Set the year, month and day from a $HOROLOG day.
 N CENT,REST
 S REST=DAY+672351*4+3,CENT=REST\146097,REST=REST#146097\4*4+3
 S YR=CENT*100+(REST\1461),REST=REST#1461\4*5+2,MO=REST\153+3,DA=REST#153\5+1
 S:MO>12 MO=MO-12,YR=YR+1
 Q
BUSDAY(DAY,COUNT) ; Return the day that is COUNT business days later.
 N YR,MO,DA
NEXTDAY ; Step forward, passing over weekends and holidays.
 S DAY=DAY+1 G:DAY+3#7>4 NEXTDAY
 D SPLIT(DAY,.YR,.MO,.DA) G:$D(HOLIDAY(MO,DA)) NEXTDAY
 S COUNT=COUNT-1 G:COUNT NEXTDAY
 Q DAY
ADDMON(DAY,COUNT) ; Add months to a day, stopping at the end of a short month.
 N YR,MO,DA,END
 D SPLIT(DAY,.YR,.MO,.DA) S MO=MO+COUNT-1,YR=YR+(MO\12),MO=MO#12+1
 S END=$$JOIN(YR,MO+1,0),DAY=$$JOIN(YR,MO,DA)
 Q $S(DAY>END:END,1:DAY)
DAYS360(FROM,TO) ; Count the days between two dates as if every month had thirty.
 N Y1,M1,D1,Y2,M2,D2
 D SPLIT(FROM,.Y1,.M1,.D1),SPLIT(TO,.Y2,.M2,.D2)
 S:D1=31 D1=30 I D2=31,D1=30 S D2=30
 Q Y2-Y1*12+M2-M1*30+D2-D1
WEEK(DAY) ; Return the ISO year and week of a day.
 N YR,MO,DA,THU
 S THU=DAY-(DAY+3#7)+3 D SPLIT(THU,.YR,.MO,.DA)
 Q YR_"-W"_$$ZERO(THU-$$JOIN(YR,1,1)\7+1)
ZERO(NUM) ; Put a zero before a single digit.
 Q $TR($J(NUM,2)," ",0)
FILEMAN(DAY,SECS) ; Return a day and a time in FileMan form, to the minute.
 N YR,MO,DA D SPLIT(DAY,.YR,.MO,.DA)
 Q YR-1700*100+MO*100+DA+(SECS\3600/100)+(SECS#3600\60/10000)
PRINT(WHEN,MASK) ; Print a $HOROLOG value by a mask of letters.
 N YR,MO,DA,HR,MI,POS,CH,LEN,OUT
 D SPLIT(+WHEN,.YR,.MO,.DA) S HR=$P(WHEN,",",2)\3600,MI=$P(WHEN,",",2)\60#60,OUT="",POS=1
 F  S CH=$E(MASK,POS) Q:CH=""  D  S POS=POS+LEN
 . F LEN=1:1 Q:$E(MASK,POS+LEN)'=CH
 . I CH'?1A S OUT=OUT_$E(MASK,POS,POS+LEN-1) Q
 . I CH="Y" S OUT=OUT_$E(YR,5-LEN,4) Q
 . I CH="M" S OUT=OUT_$S(LEN=2:$$ZERO(MO),LEN=3:$E(MONTH(MO),1,3),1:MONTH(MO)) Q
 . I CH="D" S OUT=OUT_$S(LEN=1:DA,1:$$ZERO(DA)) Q
 . I CH="W" S OUT=OUT_$E("MonTueWedThuFriSatSun",WHEN+3#7*3+1,WHEN+3#7*3+3) Q
 . S OUT=OUT_$S(CH="H":$$ZERO(HR),CH="h":HR+11#12+1,CH="N":$$ZERO(MI),HR<12:"am",1:"pm")
 Q OUT
READ(TEXT) ; Return the $HOROLOG day of a printed date, or nothing if its form is unknown.
 I TEXT?8N.N Q $$JOIN($E(TEXT,1,4),$E(TEXT,5,6),$E(TEXT,7,8))
 I TEXT?7N.1".".N Q $$JOIN(TEXT\10000+1700,TEXT\100#100,TEXT\1#100)
 I TEXT?2N1"."2N1"."4N.E Q $$JOIN($E(TEXT,7,10),$E(TEXT,4,5),$E(TEXT,1,2))
 I TEXT?2N1"-"3A1"-"4N Q $$JOIN($P(TEXT,"-",3),$G(MONTH("B",$P(TEXT,"-",2)),1),+TEXT)
 Q ""
MASKS ; These masks give the printed forms.
 ;;YYYYMMDDHHNN
 ;;DD-MMM-YYYY
 ;;DD.MM.YYYY HH:NN
 ;;W, D MMMM YYYY
 ;;MM/DD/YY h:NN a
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
