EURO ; The conversions of euro.toml.
OUT(line) ; A cent sign before a digit is a euro sign.
 new at set at=0
 for  set at=$find(line,"¢",at) quit:'at  if $extract(line,at)?1N set $extract(line,at-1)="€"
 quit line
IN(line) quit $translate(line,"€","¢")
