TJSON ; This workload encodes and decodes JSON by recursion over local trees.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 100 rounds.
 N ROUND,SEED,SLOT,SUM,LAST,HASH,U
 S U="^",SUM=0
 F ROUND=1:1:N S:ROUND#100=1 SEED=20011,SLOT=0 D ONE
 W "TJSON ",SUM,!
 Q
ONE ; Encode a patient record, decode it again and decode one message from the table.
 N REC,BACK,TEXT,I,ERR
 S REC("id")=$$PICK(999999),REC("active")=$S($$PICK(2)=1:"true",1:"false")
 S REC("name")=$P("DOE,JANE^ROE,RICHARD ""RICK""^POE,ALEX^MOE,SAM",U,$$PICK(4))
 S REC("note")=$P("Seen in clinic^Path C:\scans^Line one"_$C(10)_"line two^",U,$$PICK(4))
 F I=1:1:$$PICK(3) S REC("vitals",I,"type")=$P("PULSE^TEMP^WEIGHT",U,I),REC("vitals",I,"value")=$$PICK(1500)/10
 S TEXT=$$ENCODE("REC") D NOTE(TEXT)
 D DECODE(TEXT,"BACK",.ERR),NOTE(ERR_$$DUMP("BACK"))
 K BACK D DECODE($P($T(SAMPLES+$$PICK(6)),";;",2,9),"BACK",.ERR),NOTE(ERR_$$DUMP("BACK"))
 Q
DUMP(REF) ; Return the last subscript and the value of every node.
 N Y S Y=""
 F  S REF=$Q(@REF) Q:REF=""  S Y=Y_U_$QS(REF,$QL(REF))_"="_@REF
 Q Y
ENCODE(ROOT) ; Return the JSON text of the tree that ROOT names.
 N KEY,LIST,Y
 I $D(@ROOT)<10 Q $$SCALAR($G(@ROOT))
 S LIST=$O(@ROOT@(""))=1,(KEY,Y)=""
 F  S KEY=$O(@ROOT@(KEY)) Q:KEY=""  D
 . S:Y]"" Y=Y_"," S:'LIST Y=Y_$$QUOTE(KEY)_":"
 . S Y=Y_$$ENCODE($NA(@ROOT@(KEY)))
 Q $S(LIST:"["_Y_"]",1:"{"_Y_"}")
SCALAR(X) ; Return the JSON text of a single value.
 I X=+X Q $S($E(X)=".":0_X,$E(X,1,2)="-.":"-0"_-X,1:X)
 Q $S(X="true"!(X="false")!(X="null"):X,1:$$QUOTE(X))
QUOTE(X) ; Return X as a JSON string.
 N I,C,Y
 I X'["""",X'["\",X'?.E1C.E Q """"_X_""""
 S Y=""
 F I=1:1:$L(X) S C=$E(X,I),Y=Y_$S("""\"[C:"\"_C,C?1C:"\"_$TR(C,$C(8,9,10,12,13),"btnfr"),1:C)
 Q """"_Y_""""
DECODE(JSON,ROOT,ERR) ; Decode JSON into the tree that ROOT names, and set ERR on failure.
 N POS S POS=1,ERR=""
 D VALUE(ROOT) I ERR="",$$PEEK()]"" S ERR="Text follows the value"
 Q
PEEK() ; Skip spaces and return the next character.
 F  Q:$E(JSON,POS)'=" "  S POS=POS+1
 Q $E(JSON,POS)
VALUE(REF) ; Read one value into REF.
 N C,KEY,START,X
 S C=$$PEEK() G OBJECT:C="{",ARRAY:C="["
 I C="""" S @REF=$$STRING() Q
 S START=POS F POS=POS:1 Q:",]} "[$E(JSON,POS)
 S X=$E(JSON,START,POS-1)
 I X?.1"-"1.N.1(1"."1.N) S @REF=+X Q
 I "^true^false^null^"[(U_X_U) S @REF=X Q
 S ERR="Bad value at "_START
 Q
OBJECT ; Read the members of an object.
 S POS=POS+1 I $$PEEK()="}" S POS=POS+1 Q
 F  D  Q:ERR]""  S C=$$PEEK(),POS=POS+1 Q:C'=","
 . I $$PEEK()'="""" S ERR="No name at "_POS Q
 . S KEY=$$STRING() I $$PEEK()'=":" S ERR="No colon at "_POS Q
 . S POS=POS+1 D VALUE($NA(@REF@(KEY)))
 I ERR="",C'="}" S ERR="Unclosed object"
 Q
ARRAY ; Read the elements of an array.
 S POS=POS+1 I $$PEEK()="]" S POS=POS+1 Q
 F KEY=1:1 D VALUE($NA(@REF@(KEY))) Q:ERR]""  S C=$$PEEK(),POS=POS+1 Q:C'=","
 I ERR="",C'="]" S ERR="Unclosed array"
 Q
STRING() ; Read a string and return it without its escapes.
 N Y,END,ESC
 S Y="",POS=POS+1
STRING1 ; Copy up to the next escape or the closing quote.
 S END=$F(JSON,"""",POS),ESC=$F(JSON,"\",POS)
 I 'END S ERR="Unclosed string" Q ""
 I 'ESC!(ESC>END) S Y=Y_$E(JSON,POS,END-2),POS=END Q Y
 S Y=Y_$E(JSON,POS,ESC-2)_$TR($E(JSON,ESC),"btnfr",$C(8,9,10,12,13)),POS=ESC+1
 G STRING1
SAMPLES ; These are incoming messages, and the last one is malformed.
 ;;{"order": 4471, "drug": "LISINOPRIL 10MG", "refills": 3, "prn": false}
 ;;{"ward":"4 WEST","beds":[101,102,107,112],"nurse":null}
 ;;[{"test":"NA","result":139},{"test":"K","result":4.10},{"test":"BE","result":-0.5}]
 ;;{"text":"Said \"no pain\"\nFollow up 1\/2 day","tags":[]}
 ;;{"address":{"street":["12 Elm St","Apt 4"],"zip":"02134"}}
 ;;{"visit":88,"clinic" "EYE"}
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
