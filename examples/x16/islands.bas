' lineten: x16
' ISLANDS.
' A balloon drifts over a world
' of tiles that has no edge. The
' arrow keys change the wind.

' Raise it for smaller islands.
sea.level = 146

' 320 by 240, with a map of 64 by 64
' tiles of 16 colours on layer 0.
mode &55000052
poke &9f2e, &4000 / 512
sprite clear
for c = 1 to 15
  read rgb : palette 16 + c, rgb
next
proc raise.land()
proc lay.tiles()
proc make.balloon()
proc make.clouds()

wind.x = 12 : wind.y = 5
repeat
  repeat : until timer() > now
  now = max(now + 1, timer() - 6)
  wind.x = max(-48, min(48, wind.x + joy.x()))
  wind.y = max(-48, min(48, wind.y + joy.y()))
  x = x + wind.x and &ffff
  y = y + wind.y and &ffff

  ' Scrolling is just these two registers.
  doke &9f30, x / 16 : doke &9f32, y / 16

  bob = abs(now / 12 mod 8 - 4)
  sprite 0 to 160, 104 + bob
  for n = 1 to 5
    u = (n * 197 - x / 8 and 511) - 64
    v = (n * n * 83 - y / 8 and 511) - 64
    sprite n to u, v
  next
  ' The surf is one colour, changing.
  palette 20, &3ab + &111 * (3 - abs(now / 10 mod 6 - 3))
until false

' Each pass sets the points between those
' of the last, and roughens them less.
defproc raise.land()
  land = alloc(64 * 64)
  for v = 0 to 48 step 16 : for u = 0 to 48 step 16
    land?(v * 64 + u) = 40 + random(180)
  next u, v
  s = 8
  while s > 0
    for v = 0 to 63 step 2 * s : for u = 0 to 63 step 2 * s
      proc between(u + s, v, s, 0)
      proc between(u, v + s, 0, s)
      proc between(u + s, v + s, s, s)
    next u, v
    s = s / 2
  wend
endproc

defproc between(u, v, du, dv)
  proc height(u - du, v - dv) : a = h
  proc height(u + du, v + dv) : a = a + h
  proc height(u - du, v + dv) : a = a + h
  proc height(u + du, v - dv) : a = a + h
  a = a / 4 + random(s * 12 + 1) - s * 6
  land?(v * 64 + u) = max(0, min(255, a))
endproc

defproc height(u, v)
  h = land?((v and 63) * 64 + (u and 63))
endproc

' A tile is known by the levels, 0 to 7, at
' its corners, and is drawn when first needed.
defproc lay.tiles()
  known = alloc(4096 * 2)
  for i = 0 to 4095 : doke known + i * 2, 0 : next
  for v = 0 to 63 : for u = 0 to 63
    key = 0
    for corner = 0 to 3
      proc height(u + (corner and 1), v + corner / 2)
      key = key * 8 + max(0, min(7, (h - sea.level + 66) / 22))
    next
    if deek(known + key * 2) = 0 then proc draw.tile(key)
    vdoke &4000 + (v * 64 + u) * 2, &1000 + deek(known + key * 2)
  next u, v
endproc

defproc draw.tile(key)
  local u, v
  tiles = tiles + 1 : doke known + key * 2, tiles
  for v = 0 to 7
    a = (key >> 9) * (8 - v) + (key >> 3 and 7) * v
    b = (key >> 6 and 7) * (8 - v) + (key and 7) * v
    for u = 0 to 7
      c = 1 + (a * (8 - u) + b * u + random(10)) * 14 / 448
      both = both << 4 or c
      if u and 1 then vpoke &10000 + tiles * 32 + v * 4 + u / 2, both
    next
  next
endproc

defproc make.balloon()
  for c = 1 to 7
    read rgb : palette 240 + c, rgb
  next
  for v = 0 to 31 : for u = 0 to 31
    a = 2 * u - 31 : c = 0
    ' How wide the envelope is on this row.
    w = 0 : while w * w < 600 - (2 * v - 23) ^ 2 : w = w + 1 : wend
    if v > 18 then w = max(0, 20 - (v - 18) * 5 / 2)
    if v < 25 and abs(a) < w
      c = 1 + ((a + w) * 5 / (2 * w) and 1)
      if a + v > 26 then c = c + 2
    endif
    if v > 23 and v < 28 and abs(a) = 5 then c = 5
    if v > 27 and abs(a) < 6 then c = 5
    proc put(&8000, u, v, 16, c)
  next u, v
  vdoke &1fc00, &8000 / 32 : vdoke &1fc06, &af0c
endproc

' A cloud is a few overlapping puffs.
defproc make.clouds()
  for v = 0 to 31 : for u = 0 to 63
    c = 0
    for puff = 0 to 4
      r = 11 - abs(puff - 2) * 5 / 2
      a = u - 10 - puff * 11 : b = v - 25 + r
      if a * a + b * b < r * r + 9 then c = 6 - (b * 2 + a / 2 > r)
    next
    proc put(&8200, u, v, 32, c)
  next u, v
  for n = 1 to 5
    vdoke &1fc00 + n * 8, &8200 / 32
    vdoke &1fc06 + n * 8, &bf0c + (n and 1)
  next
endproc

' Pixels go in pairs, four bits each.
defproc put(address, u, v, pitch, c)
  both = both << 4 or c
  if u and 1 then vpoke address + v * pitch + u / 2, both
endproc

' From deep water, by beach and wood, to snow.
data &147, &158, &17a, &4ac, &3ab, &eda, &9c5, &6b4
data &493, &273, &363, &765, &987, &bbb, &fff
' The balloon, and the clouds.
data &f44, &fe9, &b23, &db6, &531, &fff, &cde
