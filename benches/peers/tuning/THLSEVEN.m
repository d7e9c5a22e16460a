THLSEVEN ; This workload builds HL7 lab results and parses them with nested pieces.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 100 rounds.
 N ROUND,SEED,SLOT,SUM,LAST,HASH,U,FS,EC
 S U="^",SUM=0,FS="|",EC="^~\&"
 F ROUND=1:1:N S:ROUND#100=1 SEED=20011,SLOT=0 D ONE
 W "THLSEVEN ",SUM,!
 Q
ONE ; Build a result message, parse it and acknowledge it.
 N MSG,TREE,I,TYPE,RESULT,ERR
 D BUILD(.MSG) S I=0,(RESULT,ERR)=""
 F  S I=$O(MSG(I)) Q:'I  D
 . D NOTE(MSG(I)),PARSE(MSG(I),.TREE)
 . S TYPE=$E(MSG(I),1,3) D:$T(@TYPE)]"" @TYPE
 D NOTE(RESULT),NOTE("MSA"_FS_$S(ERR="":"AA",1:"AE")_FS_$P(MSG(1),FS,10)_FS_$$ESCAPE(ERR))
 Q
BUILD(MSG) ; Fill MSG with the segments of a result message.
 N I,SEG,ROW,STAMP
 S STAMP=2000+$$PICK(20)*100+$$PICK(12)*100+$$PICK(28)_"0930"
 S MSG(1)="MSH"_FS_EC_FS_"LAB|500|CHART|500|"_STAMP_"||ORU^R01|"_$$PICK(99999)_"|P|2.4"
 S SEG="PID",$P(SEG,FS,4)=$$PICK(999999)_"^^^MAIN&500&L^MR~"_$$PICK(9999)_"^^^CLINIC^PI"
 S $P(SEG,FS,6)=$TR($P("DOE,JANE,A;ROE,RICHARD;POE,ALEX,T,JR",";",$$PICK(3)),",",U)
 S $P(SEG,FS,9)=$E("MFMFMFX",$$PICK(7)),MSG(2)=SEG
 F I=1:1:$$PICK(4) D
 . S ROW=$P($T(TESTS+$$PICK(5)),";;",2),SEG="OBX"_FS_I_FS_"NM"
 . S $P(SEG,FS,4)=$P(ROW,U)_U_$$ESCAPE($P(ROW,U,2))_U_"L"
 . S $P(SEG,FS,6)=$J($P(ROW,U,4)*(70+$$PICK(90))/100,0,1)
 . S $P(SEG,FS,7,8)=$P(ROW,U,3)_FS_$P(ROW,U,4)_"-"_$P(ROW,U,5),$P(SEG,FS,12)="F",MSG(I+2)=SEG
 S MSG(I+3)="NTE|1|L|"_$$ESCAPE($P($T(REMARKS+$$PICK(3)),";;",2))
 Q
PARSE(SEG,TREE) ; Split a segment into TREE by field, repetition, component and subcomponent.
 N F,R,C,S,FLD,REP,COMP,X,HEAD
 K TREE S HEAD=$E(SEG,1,3)="MSH"
 F F=2+HEAD:1:$L(SEG,FS) S FLD=$P(SEG,FS,F) D:FLD]""
 . I $TR(FLD,EC)=FLD S TREE(F-1+HEAD,1,1,1)=FLD Q
 . F R=1:1:$L(FLD,$E(EC,2)) S REP=$P(FLD,$E(EC,2),R) D
 . . F C=1:1:$L(REP,$E(EC)) S COMP=$P(REP,$E(EC),C) D:COMP]""
 . . . F S=1:1:$L(COMP,$E(EC,4)) S X=$P(COMP,$E(EC,4),S),TREE(F-1+HEAD,R,C,S)=$$UNESCAPE(X)
 Q
GET(F,C,R) ; Return one component of the current segment.
 Q $G(TREE(F,$G(R,1),$G(C,1),1))
ESCAPE(X) ; Replace the delimiters in X with escape sequences.
 N I,C,P,Y
 Q:$TR(X,FS_EC)=X X
 S Y="" F I=1:1:$L(X) S C=$E(X,I),P=$F(FS_EC,C),Y=Y_$S(P:"\"_$E("FSRET",P-1)_"\",1:C)
 Q Y
UNESCAPE(X) ; Replace the escape sequences in X with delimiters.
 N I,P,Y
 Q:X'["\" X
 S Y="" F I=1:1:$L(X,"\") S P=$P(X,"\",I),Y=Y_$S(I#2:P,P?1U:$TR(P,"FSRET",FS_EC),1:"")
 Q Y
MSH ; Check the type and the time of the message.
 S:$$GET(9)'="ORU" ERR="Wrong type" S:$$GET(7)'?8.14N ERR="Bad time"
 S RESULT=$$GET(7)-170000000000/10000
 Q
PID ; Take the patient's name and record numbers.
 N R S R=0
 F  S R=$O(TREE(3,R)) Q:'R  S RESULT=RESULT_U_$$GET(3,5,R)_$$GET(3,1,R)
 S RESULT=RESULT_U_$$GET(5)_","_$$GET(5,2)
 S:"MFU"'[$$GET(8) ERR="PID^8 is not in the table"
 Q
OBX ; Flag a result against its reference range.
 N VAL,RANGE
 S VAL=$$GET(5),RANGE=$$GET(7)
 I VAL'?1.N.1".".N S ERR="OBX^5 is not a number" Q
 S RESULT=RESULT_U_$$GET(3,2)_"="_VAL_$S(VAL<RANGE:"L",VAL>$P(RANGE,"-",2):"H",1:"")
 Q
NTE ; Keep the remark.
 S RESULT=RESULT_U_$$GET(3)
 Q
TESTS ; Each row holds a code, a name, a unit and the normal limits.
 ;;NA^Sodium^mmol/L^135^145
 ;;K^Potassium^mmol/L^3.5^5.1
 ;;GLU^Glucose^mg/dL^70^110
 ;;HGB^Hemoglobin (H&H)^g/dL^12^16
 ;;CA^Calcium^mg/dL^8.5^10.2
REMARKS ; These remarks go with the results.
 ;;Specimen slightly hemolyzed
 ;;Called to A&E | read back at ~0945
 ;;Count given as 10^9/L, see LAB\HEME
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
