RADMIT ; This workload scans HL7 admissions in one pass, maps their fields and changes their delimiters.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 120 rounds.
 N PASS,STATE,SEQ,CHECK,KNOWN,DIGEST,MAP
 S CHECK=1 D SETUP
 F PASS=0:1:N-1 S:PASS#120=0 STATE=7351,SEQ=0 D WORK
 W "RADMIT ",CHECK,!
 Q
SETUP ; Load the field map.
 N I,ROW
 F I=1:1 S ROW=$P($T(FIELDS+I),";;",2) Q:ROW=""  S MAP($P(ROW,";"),$P(ROW,";",2))=$P(ROW,";",3,4)
 Q
WORK ; File one admission and pass a segment on with other delimiters.
 N WIRE,DELIM,ITEM,VISIT,NAME,FAULTS
 S WIRE=$$COMPOSE(),DELIM=$E(WIRE,4,8)
 D SCAN(WIRE,.ITEM) S FAULTS=$$FILE(.ITEM,.VISIT),NAME=""
 F  S NAME=$O(VISIT(NAME)) Q:NAME=""  D TALLY(NAME_"="_VISIT(NAME))
 D TALLY(FAULTS),TALLY($$RECODE($P(WIRE,$C(13),$$RAND(2,3)),DELIM,"^~|\&"))
 Q
COMPOSE() ; Fill the gaps in the message template.
 N I,LINE,AT,FILL,OUT
 S OUT="",FILL("C")=$$RAND(1,99999),FILL("E")=$$RAND(1,4),FILL("B")=$$RAND(1930,2010)_0_$$RAND(1,9)_$$RAND(10,28)
 S FILL("N")=$P("HART^NORA^J;D'ANGELO^LUIS;^BABY;KIM^SOO~LEE^SOO",";",$$RAND(1,4)),FILL("R")=$$RAND(100,640)
 S FILL("A")=$P("9 OAK AVE;5TH \T\ MAIN;UNIT \X23\4\.br\2 HILL RD;C\E\O WARD\F\B",";",$$RAND(1,4))
 F I=1:1:3 D
 . S LINE=$P($T(LAYOUT+I),";;",2),AT=0
 . F  S AT=$F(LINE,"%",AT) Q:'AT  S $E(LINE,AT-1,AT)=FILL($E(LINE,AT))
 . S OUT=OUT_LINE_$C(13)
 Q OUT
SCAN(WIRE,ITEM) ; File each value in ITEM under its segment and its position.
 N AT,FROM,CH,STOPS,SEG,FLD,CMP,REP,TEXT
 K ITEM S STOPS=$E(DELIM,1,3)_$C(13),SEG="MSH",FLD=3,(CMP,REP)=1,FROM=10
 F AT=FROM:1:$L(WIRE) S CH=$E(WIRE,AT) I STOPS[CH D
 . S TEXT=$E(WIRE,FROM,AT-1),FROM=AT+1
 . I 'FLD S SEG=TEXT
 . E  I TEXT]"" S ITEM(SEG,FLD_"."_CMP,REP)=$S(TEXT[$E(DELIM,4):$$PLAIN(TEXT),1:TEXT)
 . I CH=$E(STOPS,2) S CMP=CMP+1 Q
 . S CMP=1 I CH=$E(STOPS,3) S REP=REP+1 Q
 . S REP=1,FLD=$S($A(CH)=13:0,1:FLD+1)
 Q
PLAIN(TEXT) ; Decode the delimiter, hex and line-break escapes in TEXT.
 N ESC,OUT,CODE S ESC=$E(DELIM,4),OUT=""
PLAIN1 ; Decode the first escape that is left.
 Q:$L(TEXT,ESC)<3 OUT_TEXT
 S OUT=OUT_$P(TEXT,ESC),CODE=$P(TEXT,ESC,2),TEXT=$P(TEXT,ESC,3,999)
 I CODE?1"X"2N S OUT=OUT_$C($E(CODE,2)*16+$E(CODE,3)) G PLAIN1
 S OUT=OUT_$S(CODE=".br":", ",$L(CODE)=1:$E(DELIM,$F("FSRET",CODE)-1),1:"") G PLAIN1
FILE(ITEM,VISIT) ; Copy the mapped fields to VISIT and return a list of the faults.
 N SEG,POS,X,RULE,BAD
 S (SEG,POS,BAD)=""
 F  S SEG=$O(MAP(SEG)) Q:SEG=""  F  S POS=$O(MAP(SEG,POS)) Q:POS=""  D
 . S RULE=MAP(SEG,POS),X=$G(ITEM(SEG,POS,1))
 . X:$P(RULE,";",2)]"" $P(RULE,";",2)
 . I $G(X)="" S BAD=BAD_SEG_"-"_POS_" " Q
 . S VISIT($P(RULE,";"))=X S:$O(ITEM(SEG,POS,""),-1)>1 VISIT($P(RULE,";")_" ALIAS")=ITEM(SEG,POS,2)
 Q BAD
RECODE(TEXT,OLD,NEW) ; Rewrite a segment with the delimiters NEW, keeping the meaning of its escapes.
 N I,PART,OUT,ESC
 S ESC=$E(OLD,4),OUT=""
 F I=1:1:$L(TEXT,ESC) S PART=$P(TEXT,ESC,I) D
 . I I#2 S OUT=OUT_$TR(PART,OLD,NEW) Q
 . I PART?1U S PART=$TR($TR(PART,"FSRET",OLD),NEW,"FSRET")
 . S OUT=OUT_$E(NEW,4)_PART_$E(NEW,4)
 Q OUT
LAYOUT ; These segments make up a message. A percent sign marks a gap.
 ;;MSH|^~\&|REG|NORTH|BEDS|NORTH|||ADT^A0%E|%C|P|2.5
 ;;PID|1||M%C^^^NORTH||%N||%B|U|||%A^^SALEM^OR^97301
 ;;PV1|1|I|MED^%R^A||||77^GRAY^PAT|||SUR
FIELDS ; Each row holds a segment, a position, a field name and an input transform.
 ;;MSH;9.2;EVENT;S X=$P("ADMIT,TRANSFER,DISCHARGE",",",+$E(X,2,3))
 ;;PID;3.1;RECORD;K:X'?1U3.6N X
 ;;PID;5.1;SURNAME
 ;;PID;5.2;FORENAME
 ;;PID;7.1;BORN;S X=X-17000000
 ;;PID;11.1;STREET
 ;;PID;11.5;ZIP
 ;;PV1;3.2;ROOM;K:X>599 X
 ;;PV1;7.2;DOCTOR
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
