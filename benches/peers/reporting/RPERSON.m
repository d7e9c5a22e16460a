RPERSON ; This workload sorts the words of customers' names into parts and scores likely duplicates.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 120 rounds.
 N PASS,STATE,SEQ,CHECK,KNOWN,DIGEST,KIND,SOUND,UPPER,LOWER
 S CHECK=1 D SETUP
 F PASS=0:1:N-1 S:PASS#120=0 STATE=7351,SEQ=0 D WORK
 W "RPERSON ",CHECK,!
 Q
SETUP ; Load the special words and the sound groups.
 N I,J,ROW
 S UPPER="ABCDEFGHIJKLMNOPQRSTUVWXYZ",LOWER="abcdefghijklmnopqrstuvwxyz"
 F I=1:1:3 S ROW=$T(SPECIAL+I) F J=4:1:$L(ROW,";") S KIND($P(ROW,";",J))=$P(ROW,";",3)
 F I=1:1:6 S ROW=$P("BFPV CGJKQSXZ DT L MN R"," ",I) F J=1:1:$L(ROW) S SOUND($E(ROW,J))=I
 Q
WORK ; Parse two names and decide whether they belong to one customer.
 N ONE,TWO,TEXT,POS
 S TEXT=$$INVENT() D PARSE(TEXT,.ONE)
 I $$RAND(0,1) S POS=$$RAND(4,$L(TEXT)),$E(TEXT,POS)=$E("aeiyn",$$RAND(1,5))
 E  S TEXT=$$INVENT()
 D PARSE(TEXT,.TWO),TALLY($$FILING(.ONE)),TALLY($$GREET(.TWO))
 D TALLY($$PHONIC(ONE("LAST"))_":"_$$SCORE(.ONE,.TWO))
 Q
INVENT() ; Return a name in the order in which it is spoken.
 N I,TEXT S TEXT=""
 F I=1:1:5 S TEXT=TEXT_" "_$P($T(CHOICES+I),";",$$RAND(3,10))
 Q TEXT
PARSE(TEXT,WHO) ; Sort the words of TEXT into the parts of WHO.
 N POS,CH,WORD,LIST,COUNT,TYPE,PART,I
 K WHO S TEXT=$TR(TEXT,LOWER,UPPER)_" ",WORD="",COUNT=0
 F POS=1:1:$L(TEXT) S CH=$E(TEXT,POS) D
 . I CH?1U!("'-"[CH) S WORD=WORD_CH Q
 . Q:WORD=""
 . S TYPE=$G(KIND(WORD))
 . I TYPE="TITLE"!(TYPE="SUFFIX") S WHO(TYPE)=WORD
 . E  S COUNT=COUNT+1,LIST(COUNT)=WORD
 . S WORD=""
 S PART="FIRST",(WHO("FIRST"),WHO("LAST"))=""
 F I=1:1:COUNT D
 . S:I=2 PART="MIDDLE" S:I=COUNT!($G(KIND(LIST(I)))="JOINER") PART="LAST"
 . S WHO(PART)=$S($G(WHO(PART))="":"",1:WHO(PART)_" ")_LIST(I)
 Q
PROPER(TEXT) ; Return a name in mixed case, leaving joining words small.
 N I,SEP,WORD
 S TEXT=$TR(TEXT,UPPER,LOWER)
 F SEP=" ","-","'" I SEP=" "!(TEXT[SEP) F I=1:1:$L(TEXT,SEP) D
 . S WORD=$P(TEXT,SEP,I) Q:$G(KIND($TR(WORD,LOWER,UPPER)))="JOINER"
 . S:WORD?1L.E $E(WORD)=$C($A(WORD)-32),$P(TEXT,SEP,I)=WORD
 Q TEXT
FILING(WHO) ; Return the form of a name that the customer index uses.
 Q $TR(WHO("LAST"),"-' ")_"/"_WHO("FIRST")_$S($D(WHO("MIDDLE")):" "_$E(WHO("MIDDLE")),1:"")
GREET(WHO) ; Return the first line of a letter.
 I $D(WHO("TITLE")) Q "Dear "_$$PROPER(WHO("TITLE"))_" "_$$PROPER(WHO("LAST"))_","
 Q "Dear "_$$PROPER(WHO("FIRST")_" "_WHO("LAST"))_","
PHONIC(TEXT) ; Return the Soundex code of a name by looking up each letter.
 N POS,CH,CODE,WAS,OUT
 S OUT=$E(TEXT),POS=1 Q:OUT="" "0000"
 S WAS=$G(SOUND(OUT))
LETTER ; Take the next letter until the code is full.
 S POS=POS+1,CH=$E(TEXT,POS) I CH=""!($L(OUT)>3) Q OUT_$E("000",$L(OUT),3)
 G:"HW '-"[CH LETTER
 S CODE=$G(SOUND(CH)) S:CODE'=WAS OUT=OUT_CODE S WAS=CODE G LETTER
SHARED(A,B) ; Return the percentage of letter pairs that A and B share.
 N I,PAIR,HAVE,HITS
 Q:A=B 100 Q:$L(A)<2!($L(B)<2) 0
 S HITS=0 F I=2:1:$L(A) S PAIR=$E(A,I-1,I),HAVE(PAIR)=$G(HAVE(PAIR))+1
 F I=2:1:$L(B) S PAIR=$E(B,I-1,I) S:$G(HAVE(PAIR)) HITS=HITS+1,HAVE(PAIR)=HAVE(PAIR)-1
 Q HITS*200\($L(A)+$L(B)-2)
SCORE(A,B) ; Add up the points of the rules that two names meet.
 N I,RULE,POINTS S POINTS=0
 F I=1:1:4 S RULE=$T(RULES+I) I @$P(RULE,";",4) S POINTS=POINTS+$P(RULE,";",3)
 Q POINTS_$S(POINTS>69:" SAME",POINTS>39:" REVIEW",1:" DIFFERENT")
RULES ; Each rule holds its points and its condition.
 ;;30;$$PHONIC(A("LAST"))=$$PHONIC(B("LAST"))
 ;;35;$$SHARED(A("LAST"),B("LAST"))>60
 ;;25;$$SHARED(A("FIRST"),B("FIRST"))>50
 ;;10;$G(A("SUFFIX"))=$G(B("SUFFIX"))
SPECIAL ; Each row holds a kind of word and the words of that kind.
 ;;TITLE;MR;MRS;MS;DR;REV;PROF
 ;;SUFFIX;JR;SR;III;ESQ;CPA
 ;;JOINER;VAN;VON;DE;DEN;LA;BIN
CHOICES ; The rows hold eight choices for each place in a name.
 ;;Mr.;MRS;Dr.;;;ms;;Prof.
 ;;Margaret;DAVID;jean-paul;Priya;Thomas;Ingrid;Li;Mohammed
 ;;;;K.;Rose;;William;T;
 ;;van den Heuvel;O'Connell;PATEL;Tymczak;de la Torre;Baker-Hughes;schmidt;Robertson
 ;;;;;, Jr.;;III;;, Esq.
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
