min
 st + 2 end - bounds
s.t.
 end: st + bin >= 1
 bounds - free =< 2
 3 > gen + inf
bounds
 end <= 4
 free free
 1 <= inf
general
 bin end
end
