TWRAP ; This workload wraps progress notes word by word and pads them into a report.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 100 rounds.
 N ROUND,SEED,SLOT,SUM,LAST,HASH,U
 S U="^",SUM=0
 F ROUND=1:1:N S:ROUND#100=1 SEED=20011,SLOT=0 D ONE
 W "TWRAP ",SUM,!
 Q
ONE ; Wrap a note, justify its lines and put a heading over it.
 N I,TEXT,OUT,WIDTH,LINE,MODE
 F I=1:1:1+$$PICK(3) S TEXT(I,0)=$P($T(NOTES+$$PICK(7)),";;",2)
 S WIDTH=23+$$PICK(45),MODE=$P("LEFT^RIGHT^CENTER^FULL",U,$$PICK(4))
 D WRAP(.TEXT,WIDTH,.OUT)
 D NOTE($$CENTER(" NOTE "_$$RIGHT($$PICK(9999),6,0)_" ",WIDTH,"=")),NOTE($$REPEAT("-",WIDTH))
 F I=1:1:OUT D
 . S LINE=OUT(I,0) S:I<OUT!(MODE'="FULL") @("LINE=$$"_MODE_"(LINE,WIDTH)")
 . D NOTE($J(I,2)_" |"_LINE_"|")
 D NOTE($$LEFT($$TRIM("  Signed  "),20,".")_$$RIGHT(OUT_" line"_$S(OUT=1:"",1:"s"),10))
 Q
WRAP(TEXT,WIDTH,OUT) ; Fill OUT with the words of TEXT in lines of at most WIDTH characters.
 N NODE,X,I,WORD,LINE
 K OUT S (OUT,NODE)=0,LINE=""
 F  S NODE=$O(TEXT(NODE)) Q:NODE'>0  D
 . S X=$$EXPAND($G(TEXT(NODE,0)))
 . I X?1" ".E D FLUSH S X=$$TRIM(X)
 . F I=1:1:$L(X," ") S WORD=$P(X," ",I) D:WORD]""
 . . D:$L(LINE)+$L(WORD)'<WIDTH FLUSH
 . . F  Q:$L(WORD)'>WIDTH  S LINE=$E(WORD,1,WIDTH),WORD=$E(WORD,WIDTH+1,255) D FLUSH
 . . S LINE=LINE_$S(LINE="":"",1:" ")_WORD
 D FLUSH
 Q
FLUSH ; Move the current line to the output.
 S:LINE]"" OUT=OUT+1,OUT(OUT,0)=LINE,LINE=""
 Q
EXPAND(X) ; Replace each field between bars with its value.
 N VAL
 F  Q:$L(X,"|")<3  D
 . S VAL=$P(X,"|",2),VAL=$S(VAL="AGE":17+$$PICK(70),VAL="BP":100+$$PICK(60)_"/"_(60+$$PICK(30)),1:"?")
 . S X=$P(X,"|")_VAL_$P(X,"|",3,99)
 Q X
TRIM(X) ; Remove the spaces at both ends of X.
 N L,R
 F L=1:1:$L(X)+1 Q:$E(X,L)'=" "
 F R=$L(X):-1:0 Q:$E(X,R)'=" "
 Q $E(X,L,R)
REPEAT(C,COUNT) ; Return COUNT copies of C.
 N Y S Y="" S:COUNT>0 $P(Y,C,COUNT+1)=""
 Q Y
LEFT(X,WIDTH,PAD) ; Pad X on the right.
 Q X_$$REPEAT($G(PAD," "),WIDTH-$L(X))
RIGHT(X,WIDTH,PAD) ; Pad X on the left.
 Q $$REPEAT($G(PAD," "),WIDTH-$L(X))_X
CENTER(X,WIDTH,PAD) ; Pad X on both sides.
 S:'$D(PAD) PAD=" "
 Q $$LEFT($$REPEAT(PAD,WIDTH-$L(X)\2)_X,WIDTH,PAD)
FULL(X,WIDTH) ; Widen the gaps in X until it fills the line.
 N GAPS,EXTRA,I,Y
 S GAPS=$L(X," ")-1,EXTRA=WIDTH-$L(X),Y=$P(X," ") Q:'GAPS $$LEFT(X,WIDTH)
 F I=1:1:GAPS S Y=Y_$J("",EXTRA\GAPS+1+(EXTRA#GAPS'<I))_$P(X," ",I+1)
 Q Y
NOTES ; These are the sentences of the notes. A leading space starts a paragraph.
 ;;The patient is a |AGE| year old who comes in with three days of cough and a low fever.
 ;;Blood pressure is |BP| sitting and |BP| standing.  The pulse is regular.
 ;; Lungs are clear on both sides, with no wheeze and no use of accessory muscles.
 ;;An esophagogastroduodenoscopy last spring showed mild gastritis.
 ;;  Plan: rest, fluids, and a return visit in two weeks if there is no improvement.
 ;;Medicines were reviewed with the family, who had no questions.
 ;;No known allergies.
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
