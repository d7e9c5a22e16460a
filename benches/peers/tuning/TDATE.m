TDATE ; This workload converts FileMan dates with month tables and leap-year counts.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 100 rounds.
 N ROUND,SEED,SLOT,SUM,LAST,HASH,U
 S U="^",SUM=0
 F ROUND=1:1:N S:ROUND#100=1 SEED=20011,SLOT=0 D ONE
 W "TDATE ",SUM,!
 Q
ONE ; Convert one date between its forms and do arithmetic on it.
 N FM,H,EXT,LATER,STYLE
 S FM=$$PICK(130)+199*100+$$PICK(12)*100+$$PICK(28)
 S:$$PICK(4)>1 FM=FM+($$PICK(23)*100+$$PICK(59)*100+$$PICK(59)/1000000)
 S H=$$FMTH(FM),LATER=$$ADD(FM,$$PICK(9000),$$PICK(48),$$PICK(90))
 D NOTE(H_U_$$HTFM(H)_U_LATER_U_$$DOW(FM))
 F STYLE=1:1:3 S EXT=$$FMTE(FM,STYLE) D NOTE(EXT_U_$$PARSE(EXT))
 D NOTE($$DIFF(LATER,FM,$$PICK(3))_U_$$AGE(FM,LATER))
 D NOTE($$PARSE($P($T(TYPED+$$PICK(8)),";;",2)))
 Q
LEAP(Y) ; Return whether Y is a leap year.
 Q Y#4=0&(Y#100'=0)!(Y#400=0)
DAYS(M,Y) ; Return the number of days in a month.
 Q $S(M=2:28+$$LEAP(Y),1:$P("31^^31^30^31^30^31^31^30^31^30^31",U,M))
FMTH(X) ; Convert a FileMan date to $HOROLOG form.
 N %Y,%M,%D,%H,%T,%L
 I X'?7N.1(1"."1.6N) Q -1
 S %Y=$E(X,1,3)+1700,%M=+$E(X,4,5),%D=+$E(X,6,7),%L=%Y-1
 S %H=%Y-1841*365+(%L\4)-(%L\100)+(%L\400)-446
 S %H=%H+$P("0^31^59^90^120^151^181^212^243^273^304^334",U,%M)+%D
 S:%M>2 %H=%H+$$LEAP(%Y)
 S %T=$P(X,".",2)_"000000"
 Q %H_","_($E(%T,1,2)*60+$E(%T,3,4)*60+$E(%T,5,6))
HTFM(H) ; Convert $HOROLOG form to a FileMan date.
 N %Y,%M,%D,%T,%L,X
 S %Y=H\366+1841,%D=H-$$FMTH(%Y-1700_"0101")+1
HTFM1 ; Take whole years off the day count, and then whole months.
 S %L=365+$$LEAP(%Y) I %D>%L S %D=%D-%L,%Y=%Y+1 G HTFM1
 F %M=1:1:12 S %L=$$DAYS(%M,%Y) Q:%D'>%L  S %D=%D-%L
 S X=%Y-1700*10000+(%M*100)+%D,%T=$P(H,",",2)
 S:%T X=+(X_"."_$$TWO(%T\3600)_$$TWO(%T\60#60)_$$TWO(%T#60))
 Q X
TWO(X) ; Return X as two digits.
 Q $E(100+X,2,3)
ADD(X,D,H,M) ; Add days, hours and minutes to a FileMan date.
 N %H,%S
 S %H=$$FMTH(X),%S=$P(%H,",",2)+($G(H)*3600)+($G(M)*60)
 Q $$HTFM(%H+$G(D)+(%S\86400)_","_(%S#86400))
DIFF(X1,X2,FORM) ; Return X1 less X2 in days, in seconds or as days and a time.
 N D,S
 S X1=$$FMTH(X1),X2=$$FMTH(X2),D=X1-X2 Q:FORM=1 D
 S S=D*86400+$P(X1,",",2)-$P(X2,",",2) Q:FORM=2 S
 Q S\86400_" "_(S#86400\3600)_":"_$$TWO(S\60#60)
AGE(DOB,DT) ; Return the age in whole years on the date DT.
 Q $E(DT,1,3)-$E(DOB,1,3)-($E(DT,4,7)<$E(DOB,4,7))
DOW(X) ; Return the name of the day of the week.
 Q $P("Thurs^Fri^Satur^Sun^Mon^Tues^Wednes",U,$$FMTH(X)#7+1)_"day"
FMTE(X,STYLE) ; Return a FileMan date in one of three external forms.
 N Y,M,D,T,R
 S Y=X\10000+1700,M=$E(X,4,5),D=$E(X,6,7),T=$P(X,".",2)
 G @("FMTE"_STYLE)
FMTE1 ; This form puts the month's name first.
 S R=$P($P($T(MONTHS+1),";;",2)," ",+M)_" "_D_", "_Y G FMTET
FMTE2 ; This form has numbers and slashes.
 S R=+M_"/"_+D_"/"_Y G FMTET
FMTE3 ; This form puts the year first.
 S R=Y_"-"_M_"-"_D
FMTET ; Append the time if there is one.
 I T]"" S T=T_"00000",R=R_"@"_$E(T,1,2)_":"_$E(T,3,4) S:$E(T,5,6) R=R_":"_$E(T,5,6)
 Q R
PARSE(X) ; Convert an external date to FileMan form, or return -1.
 N Y,M,D,T
 S X=$TR(X,"abcdefghijklmnopqrstuvwxyz,","ABCDEFGHIJKLMNOPQRSTUVWXYZ")
 S T=$P(X,"@",2),X=$P(X,"@"),(Y,M,D)=0
 S T=$S(T="NOON":"12:00",T?1N1":".E:0_T,1:T)
 I X?1"T".1(1"+",1"-").N Q $$ADD(3100615,+$E(X,2,9))
 I X?3.U1" "1.2N1" "4N S M=$F($P($T(MONTHS+1),";;",2),$E(X,1,3))\4,D=+$P(X," ",2),Y=$P(X," ",3)
 E  I X?1.2N1"/"1.2N1"/"2.4N S M=+X,D=+$P(X,"/",2),Y=+$P(X,"/",3)
 E  I X?4N1"-"2N1"-"2N S Y=+X,M=+$P(X,"-",2),D=+$P(X,"-",3)
 S:Y<100 Y=Y+$S(Y<30:2000,1:1900)
 Q:M<1!(M>12)!(D<1) -1
 Q:D>$$DAYS(M,Y) -1
 Q +(Y-1700_$$TWO(M)_$$TWO(D)_"."_$TR(T,":"))
MONTHS ; The next line holds the months' short names.
 ;;JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC
TYPED ; These are dates as a clerk might type them.
 ;;t+30
 ;;T-7
 ;;2/29/2001
 ;;2/29/00@noon
 ;;September 5, 1987@8:15
 ;;13/1/99
 ;;unknown
 ;;7/4/76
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
