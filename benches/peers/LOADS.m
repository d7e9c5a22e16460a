LOADS ; The benchmark's M workloads, in standard M so that GT.M runs them too.
 quit
SUMS new n,balance set balance=0
 for n=1:1:3000000 set balance=balance+(n\12)-(n#11*4) if n#4=1 set balance=balance+.75
 write balance,! quit
FIELDS new n,record,score set score=0
 for n=1:1:600000 do
 . set record="ROE,RICHARD^"_$justify(n,8)_"^(555) 010-4477^"_n
 . set $piece(record,"^",3)=$translate($piece(record,"^",3),"() -")
 . if $piece(record,"^",3)?10N set score=score+$find(record,"^")+$length($$RHYME(record))
 write score,! quit
INDEX new index,n,day,ward,total set total=0
 for n=1:1:400000 set index(n*6007#90001,"w"_(n#13))=n
 set day="" for  set day=$order(index(day)) quit:day=""  set ward="" for  set ward=$order(index(day,ward)) quit:ward=""  set total=total+index(day,ward)
 write total,! quit
RHYME(word) quit $reverse($translate(word,"ABCDEFGHIJKLMNOPQRSTUVWXYZ","abcdefghijklmnopqrstuvwxyz"))_" "_word
RHYMES new sorted,key,word for  read word quit:word=""  set sorted($$RHYME(word))=word
 set key="" for  set key=$order(sorted(key)) quit:key=""  write sorted(key),!
 quit
