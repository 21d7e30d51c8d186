' lineten: x16
' Two scrolling layers of 16-colour tiles and 128 moving sprites, for the response benchmark.
for i = 0 to 1023: vpoke &10000 + i, (i / 128 * 2 + (i / 16 and 1) + 1) * 17 and 255: next
for i = 0 to 127: vpoke &10000 + i, 0: next
for i = 0 to 1023
  vdoke &11000 + i * 2, 1 + random(7) + 4096 * (2 + random(4))
  vdoke &11800 + i * 2, (random(5) = 0 and 1 + random(7)) + 4096 * 8
next
?&9f2d = 2: ?&9f2e = &88: ?&9f2f = &83
?&9f34 = 2: ?&9f35 = &8c: ?&9f36 = &83
for s = 0 to 127: vdoke &1fc00 + s * 8, &804 + 4 * (s mod 7): vdoke &1fc06 + s * 8, &5d0c: next
?&9f29 = &71
repeat
  t = timer()
  doke &9f30, t: doke &9f37, t * 2
  for s = 0 to 127
    vdoke &1fc02 + s * 8, (s * 37 + t * (1 + s mod 3)) mod 624
    vdoke &1fc04 + s * 8, (s * 53 + t) mod 464
  next
  repeat until timer() <> t
until false
