NAMES ; The collation of names.toml.
KEY(name) ; Moves the leading words that ^PREFIX lists to the end, and gives FRENCH's key for that.
 new count,word
 for count=2:1:$length(name," ") do
 . set word=$piece(name," ")
 . if $data(^PREFIX($%lower^string(word))) set name=$piece(name," ",2,999)_" "_word
 quit $%collate^character(name)
