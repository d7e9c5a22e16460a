CLINIC ; Example rules for the profile in clinic.toml.
 write "Rules for ",^$job($job,"CHARACTER"),! quit
KEY(name) ; Files a name without its particle, and whatever its case.
 new particle set name=$%upper^string(name)
 for particle="DE ","VAN ","VON " if $extract(name,1,$length(particle))=particle set $extract(name,1,$length(particle))=""
 quit name
VOWEL(code) quit "aeiouàéèëöü"[$char(code)
TOASCII(text) ; Spells out umlauts, as the old printers need.
 new at,found,spelled set spelled=""
 for at=1:1:$length(text) do
 . set found=$find("äöü",$extract(text,at))
 . set spelled=spelled_$select(found:$extract("aou",found-1)_"e",1:$extract(text,at))
 quit spelled
