TNAME ; This workload standardises names written family first and matches them by Soundex.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 100 rounds.
 N ROUND,SEED,SLOT,SUM,LAST,HASH,U
 S U="^",SUM=0
 F ROUND=1:1:N S:ROUND#100=1 SEED=20011,SLOT=0 D ONE
 W "TNAME ",SUM,!
 Q
ONE ; Register four names and look each one up among the others.
 N I,RAW,NAME,STD,INDEX,KEY,AUDIT
 F I=1:1:4 D
 . S RAW=$$WORD(1)_$P(",^, ^ ,  ",U,$$PICK(3))_$$WORD(2)_" "_$$WORD(3)_" "_$$WORD(4)
 . S STD=$$STD(RAW,.NAME,.AUDIT),KEY=$$SOUNDEX(NAME("FAMILY"))
 . S INDEX(KEY,STD)=I
 . D NOTE(STD_U_KEY_U_$$FORMAT(.NAME,$P("G^GM^FM^F",U,I),22)_U_$D(AUDIT("NOTE"))_$D(AUDIT("PUNCT")))
 S (KEY,STD)=""
 F  S KEY=$O(INDEX(KEY)) Q:KEY=""  F  S STD=$O(INDEX(KEY,STD)) Q:STD=""  D NOTE(KEY_INDEX(KEY,STD))
 Q
WORD(ROW) ; Return one entry from a row of the table of name parts.
 N X S X=$P($T(PARTS+ROW),";;",2)
 Q $P(X,U,$$PICK($L(X,U)))
UP(X) ; Return X in upper case.
 Q $TR(X,"abcdefghijklmnopqrstuvwxyz","ABCDEFGHIJKLMNOPQRSTUVWXYZ")
LOW(X) ; Return X in lower case.
 Q $TR(X,"ABCDEFGHIJKLMNOPQRSTUVWXYZ","abcdefghijklmnopqrstuvwxyz")
STD(X,NAME,AUDIT) ; Split X into NAME, list the changes in AUDIT and return the standard form.
 N REST,CNT,PART,SUF,Y
 K NAME,AUDIT S X=$$UP(X)
STD1 ; Remove each remark in parentheses, and then split the name.
 I X?.E1"(".E1")".E S X=$P(X,"(")_$P(X,")",2,99),AUDIT("NOTE")="" G STD1
 S NAME("FAMILY")=$TR($$CLEAN($P(X,","),.AUDIT)," ")
 S REST=$$CLEAN($P(X,",",2,99),.AUDIT),CNT=$L(REST," ")
 I CNT>1 S SUF=$$SUFFIX($P(REST," ",CNT)) S:SUF]"" NAME("SUFFIX")=SUF,REST=$P(REST," ",1,CNT-1)
 S NAME("GIVEN")=$P(REST," "),NAME("MIDDLE")=$P(REST," ",2,99)
 K:NAME("MIDDLE")="NMI" NAME("MIDDLE")
 S Y=NAME("FAMILY")_","_NAME("GIVEN")
 F PART="MIDDLE","SUFFIX" S:$G(NAME(PART))]"" Y=Y_" "_NAME(PART)
 Q Y
CLEAN(X,AUDIT) ; Remove punctuation and extra spaces.
 N Y
 S Y=$TR(X,".,'`""*#","  ") S:Y'=X AUDIT("PUNCT")=""
 F  Q:Y'["  "  S Y=$P(Y,"  ")_" "_$P(Y,"  ",2,99)
 S:$E(Y)=" " $E(Y)="" S:$E(Y,$L(Y))=" " Y=$E(Y,1,$L(Y)-1)
 Q Y
SUFFIX(X) ; Return the standard form of a suffix, or nothing if X is not one.
 I X?1N2U Q $P("I^II^III^IV^V",U,+X)
 Q $S("^JR^SR^II^III^IV^MD^PHD^RN^"[(U_X_U):X,1:"")
MIXED(X) ; Capitalise each word of a name.
 N I,C,Y,START
 S Y="",START=1,X=$$LOW(X)
 F I=1:1:$L(X) S C=$E(X,I),Y=Y_$S(START:$$UP(C),1:C),START=C?1P!(Y="Mc")
 Q Y
FORMAT(NAME,FLAGS,MAX) ; Lay out a name, shortening its parts until it fits in MAX characters.
 N FAM,GIV,MID,SUF,STEP,Y
 S FAM=NAME("FAMILY"),GIV=NAME("GIVEN"),MID=$G(NAME("MIDDLE")),SUF=$G(NAME("SUFFIX"))
 I FLAGS["M" S FAM=$$MIXED(FAM),GIV=$$MIXED(GIV),MID=$$MIXED(MID)
 F STEP=1:1 D  Q:$L(Y)'>MAX!(STEP>3)  X $P($T(SHORTEN+STEP),";;",2)
 . S Y=GIV_$S(MID]"":" "_MID,1:"")
 . S Y=$S(FLAGS["G":Y_" "_FAM,1:FAM_", "_Y)
 . S:SUF]"" Y=Y_" "_SUF
 Q $E(Y,1,MAX)
SOUNDEX(X) ; Return the American Soundex code of an upper-case name.
 N I,C,CODES,PREV,Y
 S X=$TR(X,"- "),CODES=$TR(X,"BFPVCGJKQSXZDTLMNRAEIOUYHW","11112222222233455600000099")
 S Y=$E(X),PREV=$E(CODES)
 F I=2:1:$L(X) S C=$E(CODES,I) I C'=9 S:C&(C'=PREV) Y=Y_C S PREV=C Q:$L(Y)=4
 Q $E(Y_"000",1,4)
SHORTEN ; These steps shorten a name, in order.
 ;;S MID=$E(MID)
 ;;S SUF=""
 ;;S GIV=$E(GIV)
PARTS ; The rows hold family names, given names, middle names and endings.
 ;;Smith^SMYTHE^o'brien^McAllister^Van der Berg^Garcia-Lopez^Ashcraft^St. John^NGUYEN^Kowalczyk^Lee^Pfister^Okafor
 ;;John^MARY^jose^Elizabeth^Wei^Anne-Marie^Christopher^J.^Fatima^ROBERT^Olu
 ;;A.^^NMI^Louise^de la Cruz^Q^Alexander^(Bud)^
 ;;^^^Jr.^3rd^MD^(deceased)^sr^II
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
