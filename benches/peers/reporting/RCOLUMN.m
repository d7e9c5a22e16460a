RCOLUMN ; This workload breaks text at the margin and sets it side by side in the columns of a statement.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 120 rounds.
 N PASS,STATE,SEQ,CHECK,KNOWN,DIGEST
 S CHECK=1
 F PASS=0:1:N-1 S:PASS#120=0 STATE=7351,SEQ=0 D WORK
 W "RCOLUMN ",CHECK,!
 Q
WORK ; Lay out a heading and two rows of a statement.
 N SPEC,CELL,PAGE,ROW,I
 S SPEC="R5,L"_$$RAND(14,30)_",L"_$$RAND(12,24)_",C8",PAGE=0
 S CELL(1)="No.",CELL(2)="Details",CELL(3)="Remarks",CELL(4)="State"
 D LAYOUT(SPEC,.CELL,.PAGE) S PAGE=PAGE+1,PAGE(PAGE)=$TR($J("",$L(PAGE(1)))," ","-")
 F ROW=1,2 D
 . S CELL(1)=$$RAND(1,9999),CELL(4)=$P("held/paid/returned unpaid","/",$$RAND(1,3))
 . F I=2,3 S CELL(I)=$$SQUEEZE($P($T(PHRASES+$$RAND(1,6)),";;",2))
 . S CELL(3)=$$CLIP(CELL(3),45) D LAYOUT(SPEC,.CELL,.PAGE)
 F I=1:1:PAGE D TALLY($$RTRIM(PAGE(I)))
 Q
LAYOUT(SPEC,CELL,PAGE) ; Fold each cell to its column and add the lines to PAGE.
 N COL,COLS,FORM,FOLDED,GRID,TALL,LN,TEXT
 S COLS=$L(SPEC,","),TALL=0
 F COL=1:1:COLS D
 . S FORM(COL)=$P(SPEC,",",COL),LN=$$FOLD($G(CELL(COL)),+$E(FORM(COL),2,4),.FOLDED)
 . M GRID(COL)=FOLDED S:LN>TALL TALL=LN
 F LN=1:1:TALL D
 . S TEXT="" F COL=1:1:COLS S TEXT=TEXT_$$FIT($G(GRID(COL,LN)),FORM(COL))_$S(COL<COLS:" : ",1:"")
 . S PAGE=PAGE+1,PAGE(PAGE)=TEXT
 Q
FOLD(TEXT,ROOM,OUT) ; Break TEXT into OUT by searching back from the margin, and return the count.
 N COUNT,CUT K OUT S COUNT=0
FOLD1 ; Cut one line off the front of the text.
 S COUNT=COUNT+1 I $L(TEXT)'>ROOM S OUT(COUNT)=TEXT Q COUNT
 F CUT=ROOM:-1:0 Q:$E(TEXT,CUT+1)=" "  Q:"-/"[$E(TEXT,CUT)
 I 'CUT S OUT(COUNT)=$E(TEXT,1,ROOM-1)_"-",TEXT=$E(TEXT,ROOM,999) G FOLD1
 S OUT(COUNT)=$E(TEXT,1,CUT),TEXT=$E(TEXT,CUT+1+($E(TEXT,CUT+1)=" "),999) G FOLD1
FIT(TEXT,FORM) ; Align TEXT in a column, whose FORM is a letter and a width.
 N ROOM,HOW S HOW=$E(FORM),ROOM=+$E(FORM,2,4)
 Q:HOW="R" $J(TEXT,ROOM)
 S:HOW="C" TEXT=$J(TEXT,ROOM+$L(TEXT)\2)
 Q $E(TEXT_$J("",ROOM),1,ROOM)
SQUEEZE(TEXT) ; Reduce each run of spaces to one.
 N AT S AT=1
 F  S AT=$F(TEXT,"  ",AT) Q:'AT  S AT=AT-2,$E(TEXT,AT)=""
 Q TEXT
CLIP(TEXT,ROOM) ; Shorten TEXT to whole words and mark the cut.
 Q:$L(TEXT)'>ROOM TEXT
 S TEXT=$E(TEXT,1,ROOM-2)
 Q $P(TEXT," ",1,$L(TEXT," ")-1)_"..."
RTRIM(TEXT) ; Remove the spaces at the end of TEXT.
 F  Q:TEXT'?.E1" "  S TEXT=$E(TEXT,1,$L(TEXT)-1)
 Q TEXT
PHRASES ; These phrases fill the cells.
 ;;Standing order to  Riverside Property Management for the ground-floor flat
 ;;Cash withdrawal,   High Street branch
 ;;Card payment in a foreign currency, with a non-sterling transaction fee of 2.75 percent
 ;;Transfer ref 0099182736455463728190 from savings/current sweep
 ;;Interest
 ;;Cheque paid in at the counter.  Funds are available after two working days.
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
