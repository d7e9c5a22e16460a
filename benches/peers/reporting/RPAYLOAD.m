RPAYLOAD ; This workload reads JSON with a scanner and a stack, and writes it from a flat list.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 120 rounds.
 N PASS,STATE,SEQ,CHECK,KNOWN,DIGEST
 S CHECK=1
 F PASS=0:1:N-1 S:PASS#120=0 STATE=7351,SEQ=0 D WORK
 W "RPAYLOAD ",CHECK,!
 Q
WORK ; Write a payment request, read it into paths and total its amounts.
 N DOC,DEPTH,FRESH,I,FLAT,PATH,TOTAL,WHY
 S DOC="",DEPTH=0,FRESH(0)=1
 D OPEN("","{"),PUT("ref","TX"_$$RAND(1000,999999),"S"),PUT("urgent",$$RAND(0,1),"B")
 D PUT("memo",$P("Rent;Invoice ""44/B"";Fees"_$C(9)_"Q3;Refund of deposit",";",$$RAND(1,4)),"S"),OPEN("legs","[")
 F I=1:1:$$RAND(1,3) D OPEN("","{"),PUT("acct",$$RAND(10000,99999),"S"),PUT("amt",$$RAND(-9999,99999)/100,"N"),CLOSE("}")
 D CLOSE("]"),CLOSE("}"),TALLY(DOC)
 F DOC=DOC,$P($T(REPLIES+$$RAND(1,5)),";;",2) D
 . S WHY=$$READ(DOC,.FLAT),PATH="",TOTAL=0
 . F  S PATH=$O(FLAT(PATH)) Q:PATH=""  D TALLY(PATH_"="_FLAT(PATH)) S:PATH?.E1"/amt" TOTAL=TOTAL+FLAT(PATH)
 . D TALLY(WHY_TOTAL)
 Q
MEMBER(KEY) ; Write the comma and the name that come before a value.
 S:'FRESH(DEPTH) DOC=DOC_"," S FRESH(DEPTH)=0 S:KEY]"" DOC=DOC_""""_KEY_""":"
 Q
OPEN(KEY,MARK) ; Start an object or an array.
 D MEMBER(KEY) S DOC=DOC_MARK,DEPTH=DEPTH+1,FRESH(DEPTH)=1
 Q
CLOSE(MARK) ; End an object or an array.
 K FRESH(DEPTH) S DEPTH=DEPTH-1,DOC=DOC_MARK
 Q
PUT(KEY,VAL,TYPE) ; Write a string, a number or a truth value.
 D MEMBER(KEY)
 I TYPE="S" S VAL=""""_$$SWAP($$SWAP($$SWAP(VAL,"\","\\"),"""","\"""),$C(9),"\t")_""""
 S DOC=DOC_$S(TYPE="N":$J(VAL,0,2),TYPE="S":VAL,VAL:"true",1:"false")
 Q
SWAP(TEXT,OLD,NEW) ; Replace every OLD in TEXT with NEW.
 N I,OUT Q:TEXT'[OLD TEXT
 S OUT=$P(TEXT,OLD) F I=2:1:$L(TEXT,OLD) S OUT=OUT_NEW_$P(TEXT,OLD,I)
 Q OUT
READ(SRC,FLAT) ; Fill FLAT with each value under its path, and return any error.
 N AT,CH,TOK,TOP,STACK,BASE,NAME,WANTKEY,ERROR
 K FLAT S (AT,TOP,WANTKEY)=0,(ERROR,BASE(0),NAME(0),STACK(0))=""
SCAN ; Act on the next token.
 S AT=AT+1,CH=$E(SRC,AT) G DONE:CH=""!(ERROR]""),SCAN:CH=" "
 I "{["[CH D  G SCAN
 . S BASE(TOP+1)=BASE(TOP)_NAME(TOP)_"/",TOP=TOP+1,STACK(TOP)=CH,NAME(TOP)=0,WANTKEY=CH="{"
 I "}]"[CH S:$TR(CH,"}]","{[")'=STACK(TOP) ERROR="MISMATCH@"_AT S TOP=TOP-1,WANTKEY=0 G SCAN
 I CH=":" S WANTKEY=0 G SCAN
 I CH="," S WANTKEY=STACK(TOP)="{" S:'WANTKEY NAME(TOP)=NAME(TOP)+1 G SCAN
 D @$S(CH="""":"QUOTED",1:"BARE")
 I WANTKEY S NAME(TOP)=TOK
 E  S FLAT(BASE(TOP)_NAME(TOP))=TOK
 G SCAN
DONE ; Check that everything was closed.
 Q $S(ERROR]"":ERROR,TOP:"TRUNCATED",1:"")
QUOTED ; Read a string into TOK, one character at a time.
 S TOK=""
 F  S AT=AT+1,CH=$E(SRC,AT) Q:CH=""""!(CH="")  D:CH="\"  S TOK=TOK_CH
 . S AT=AT+1,CH=$E(SRC,AT)
 . I CH="u" S CH=$C($$HEXVAL($E(SRC,AT+1,AT+4))),AT=AT+4 Q
 . S CH=$S(CH="n":$C(10),CH="t":$C(9),CH="r":$C(13),1:CH)
 Q
BARE ; Read a number or a keyword into TOK.
 S TOK=CH F  S CH=$E(SRC,AT+1) Q:CH'?1AN&(CH'=".")  S TOK=TOK_CH,AT=AT+1
 I TOK?1.L S:",true,false,null,"'[(","_TOK_",") ERROR="WORD@"_AT S TOK=$S(TOK="null":"",1:TOK="true") Q
 S TOK=+$TR(TOK,"e","E")
 Q
HEXVAL(HEX) ; Return the value of some hex digits.
 N I,A,VAL S VAL=0
 F I=1:1:$L(HEX) S A=$A(HEX,I),VAL=VAL*16+A-$S(A>96:87,A>64:55,1:48)
 Q VAL
REPLIES ; These are replies from another bank, and the last two are malformed.
 ;;{"status": "posted", "fee": {"amt": 1.25, "waived": false}, "limit": 2.5e4}
 ;;{"payee":"Marsh \u0026 Sons","hold":null,"codes":["R01","R09"]}
 ;;{"rates":[[30,4.125],[90,4.3],[180,4.55]],"base":"USD"}
 ;;{"status":"failed","errors":[{"code":51}}
 ;;{"batch":17,"items":[{"amt":20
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
