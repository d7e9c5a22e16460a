RARMOR ; This workload streams bytes through base64 with a bit buffer, and prints hex dumps and URL escapes.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 120 rounds.
 N PASS,STATE,SEQ,CHECK,KNOWN,DIGEST,SYMBOL,WORTH,PAIR,BYTE
 S CHECK=1 D SETUP
 F PASS=0:1:N-1 S:PASS#120=0 STATE=7351,SEQ=0 D WORK
 W "RARMOR ",CHECK,!
 Q
SETUP ; Build the tables that map symbols and hex pairs both ways.
 N I,K S K=0
 F I=65:1:90,97:1:122,48:1:57,43,47 S SYMBOL(K)=$C(I),WORTH($C(I))=K,K=K+1
 F I=0:1:255 S PAIR(I)=$$DIGIT(I\16)_$$DIGIT(I#16),BYTE(PAIR(I))=I
 Q
DIGIT(VAL) ; Return one hex digit.
 Q $S(VAL<10:VAL,1:$C(VAL+87))
WORK ; Pack an attachment into lines, unpack it, dump its start and escape a query.
 N DATA,LINES,BACK,I,QUERY
 S DATA=$C(2,$$RAND(0,31))_$P($T(BODIES+$$RAND(1,4)),";;",2)_$C(28)_$$RAND(1,9999999)_$C(13,10,3)
 D PACK(DATA,.LINES,$$RAND(8,19)*4) F I=1:1:LINES D TALLY(LINES(I))
 S BACK=$$UNPACK(.LINES) D TALLY(BACK)
 F I=0,16 D TALLY($$DUMP(BACK,I))
 S QUERY=$$URLENC($E(DATA,3,$$RAND(15,35))) D TALLY(QUERY),TALLY($$URLDEC(QUERY))
 Q
PACK(DATA,LINES,WIDTH) ; Encode DATA as base64 in lines of WIDTH symbols.
 N AT,BUF,SPAN,CUR
 K LINES S (LINES,BUF)=0,SPAN=1,CUR=""
 F AT=1:1:$L(DATA) D
 . S BUF=BUF*256+$A(DATA,AT),SPAN=SPAN*256
 . F  Q:SPAN<64  S SPAN=SPAN\64,CUR=CUR_SYMBOL(BUF\SPAN),BUF=BUF#SPAN
 . I $L(CUR)'<WIDTH S LINES=LINES+1,LINES(LINES)=CUR,CUR=""
 S:SPAN>1 CUR=CUR_SYMBOL(BUF*64\SPAN)_$S(SPAN=4:"==",1:"=")
 S:CUR]"" LINES=LINES+1,LINES(LINES)=CUR
 Q
UNPACK(LINES) ; Decode lines of base64, passing over anything that is not a symbol.
 N ROW,AT,VAL,BUF,SPAN,OUT
 S (ROW,OUT)="",BUF=0,SPAN=1
 F  S ROW=$O(LINES(ROW)) Q:ROW=""  F AT=1:1:$L(LINES(ROW)) D
 . S VAL=$G(WORTH($E(LINES(ROW),AT)),-1) Q:VAL<0
 . S BUF=BUF*64+VAL,SPAN=SPAN*64 Q:SPAN<256
 . S SPAN=SPAN\256,OUT=OUT_$C(BUF\SPAN),BUF=BUF#SPAN
 Q OUT
DUMP(DATA,OFFSET) ; Return sixteen bytes as one line of a hex dump.
 N AT,CH,HEX,SHOWN S (HEX,SHOWN)=""
 F AT=1:1:16 S CH=$E(DATA,OFFSET+AT) Q:CH=""  S HEX=HEX_PAIR($A(CH))_$E(" ",AT#2=0),SHOWN=SHOWN_$S(CH?1C:".",1:CH)
 Q PAIR(OFFSET\256)_PAIR(OFFSET#256)_": "_HEX_$J("",41-$L(HEX))_SHOWN
URLENC(TEXT) ; Escape TEXT for a query string.
 N AT,CH,OUT S OUT=""
 F AT=1:1:$L(TEXT) S CH=$E(TEXT,AT),OUT=OUT_$S(CH?1AN:CH,"-_.~"[CH:CH,CH=" ":"+",1:"%"_PAIR($A(CH)))
 Q OUT
URLDEC(TEXT) ; Undo the escapes of a query string.
 N I,PART,OUT
 S TEXT=$TR(TEXT,"+"," "),OUT=$P(TEXT,"%")
 F I=2:1:$L(TEXT,"%") S PART=$P(TEXT,"%",I) D
 . I PART?2AN.E,$D(BYTE($E(PART,1,2))) S OUT=OUT_$C(BYTE($E(PART,1,2)))_$E(PART,3,255) Q
 . S OUT=OUT_"%"_PART
 Q OUT
BODIES ; These are the bodies of the attachments.
 ;;Statement of account: opening 1,204.50, closing 988.12 (3 items)
 ;;branch=014&teller=7&drawer=B
 ;;Rate change to 4.25% takes effect on the first of next month; no action is needed.
 ;;:20:REF7781/:32A:EUR1500,00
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
