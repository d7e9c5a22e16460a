RVERIFY ; This workload computes a table-driven CRC-32, Luhn sums by translation and IBAN checks in chunks.
 Q
RUN(N) ; Do N rounds and write the checksum. The inputs repeat every 120 rounds.
 N PASS,STATE,SEQ,CHECK,KNOWN,DIGEST,NIB,TABLE
 S CHECK=1 D SETUP
 F PASS=0:1:N-1 S:PASS#120=0 STATE=7351,SEQ=0 D WORK
 W "RVERIFY ",CHECK,!
 Q
SETUP ; Build the exclusive-or table for four bits and the CRC table of four bytes an entry.
 N A,B,I,K,LOW,REG
 F A=0:1:15 F B=0:1:15 S NIB(A,B)=0 F K=1,2,4,8 S:A\K#2'=(B\K#2) NIB(A,B)=NIB(A,B)+K
 F I=0:1:255 D
 . S REG=I F K=1:1:8 S LOW=REG#2,REG=REG\2 D:LOW
 . . S REG=$$EOR(REG\16777216,237)*256+$$EOR(REG\65536#256,184)*256+$$EOR(REG\256#256,131)*256+$$EOR(REG#256,32)
 . F K=0:1:3 S TABLE(I,K)=REG#256,REG=REG\256
 Q
WORK ; Check the identifiers of one transfer and seal its record.
 N ROUTE,PROVIDER,ACCOUNT,RECORD,I
 F I=1:1:2 D
 . S ROUTE=$$RAND(10000000,32999999),ROUTE=ROUTE_(-$$ABA(ROUTE)#10)
 . S PROVIDER=$$RAND(100000000,299999999),PROVIDER=PROVIDER_(-$$MOD10(80840_PROVIDER_0)#10)
 . S ACCOUNT=$$ISSUE($P("FR,IE,ES,CH",",",$$RAND(1,4)))
 . I $$RAND(1,4)=1 S ROUTE=$$SLIP(ROUTE),PROVIDER=$$SLIP(PROVIDER),ACCOUNT=$$SLIP(ACCOUNT)
 . S RECORD=ROUTE_"*"_PROVIDER_"*"_ACCOUNT
 . D TALLY(RECORD_"*"_'$$ABA(ROUTE)_'$$MOD10(80840_PROVIDER)_$$IBANOK(ACCOUNT))
 D TALLY($$CRC32($P(RECORD,"*",1,2)))
 Q
SLIP(ID) ; Swap two neighbouring characters, as a typist might.
 N AT S AT=$$RAND(2,$L(ID)-1),$E(ID,AT,AT+1)=$RE($E(ID,AT,AT+1))
 Q ID
EOR(A,B) ; Return the exclusive or of two bytes.
 Q NIB(A\16,B\16)*16+NIB(A#16,B#16)
CRC32(TEXT) ; Return the CRC-32 of TEXT, keeping the register as four bytes.
 N B0,B1,B2,B3,AT,ROW
 S (B0,B1,B2,B3)=255
 F AT=1:1:$L(TEXT) D
 . S ROW=$$EOR(B0,$A(TEXT,AT)),B0=$$EOR(B1,TABLE(ROW,0))
 . S B1=$$EOR(B2,TABLE(ROW,1)),B2=$$EOR(B3,TABLE(ROW,2)),B3=TABLE(ROW,3)
 Q 4294967295-(B3*256+B2*256+B1*256+B0)
MOD10(ID) ; Return the Luhn sum of ID modulo 10.
 N AT,TWICE,SUM
 S ID=$RE(ID),TWICE=$TR(ID,"0123456789","0246813579"),SUM=0
 F AT=1:2:$L(ID) S SUM=SUM+$E(ID,AT)+$E(TWICE,AT+1)
 Q SUM#10
ABA(ID) ; Return the weighted sum of a routing number modulo 10.
 N AT,SUM S SUM=0
 F AT=1:3:7 S SUM=SUM+($E(ID,AT)*3)+($E(ID,AT+1)*7)+$E(ID,AT+2)
 Q SUM#10
SHAPE(CC) ; Return the pattern of a country's account numbers.
 Q $S(CC="FR":"10N11UN2N",CC="IE":"4U14N",CC="ES":"20N",CC="CH":"5N12UN",1:"")
ISSUE(CC) ; Make an IBAN for a country.
 N BODY,KEY
 S BODY=$$RAND(1000000,9999999)_$$RAND(1000000,9999999)
 S BODY=$S(CC="FR":BODY_"00013M026",CC="IE":"DEMO"_BODY,CC="ES":210004_BODY,1:"007"_BODY)
 S KEY=98-$$REMAIN(CC_"00"_BODY)
 Q CC_$S(KEY<10:0,1:"")_KEY_BODY
REMAIN(IBAN) ; Turn an IBAN into digits and divide it by 97, seven digits at a time.
 N AT,NUM,REM
 S NUM=$E(IBAN,5,99)_$E(IBAN,1,4),REM=""
 F AT=$L(NUM):-1:1 S:$A(NUM,AT)>64 $E(NUM,AT)=$A(NUM,AT)-55
CHUNK ; Divide the next seven digits.
 S REM=REM_$E(NUM,1,7)#97,NUM=$E(NUM,8,99) G:NUM]"" CHUNK
 Q REM
IBANOK(IBAN) ; Return whether an IBAN has the right shape and check digits.
 N PAT S PAT=$$SHAPE($E(IBAN,1,2))
 Q:PAT="" 0 Q:$E(IBAN,5,99)'?@PAT 0
 Q $$REMAIN(IBAN)=1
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
