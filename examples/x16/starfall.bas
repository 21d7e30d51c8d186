' lineten: x16
' STARFALL.
' A sprite game in deep space.
' Steer with the arrow keys. The
' guns fire by themselves. Shoot
' the rocks, catch the stars.

' Change these, and press F5.
ships = 3
reload = 16
agility = 26

proc setup()
repeat
  proc title()
  proc play()
until false

' It flies itself until a key.
defproc title()
  proc reset(true)
  proc say(3, 3, "STARFALL")
  proc say(6, 6, "Press SPACE!")
  repeat
    proc step()
  until joy.b(0) or joy.b(1) or joy.x() or joy.y()
endproc

defproc play()
  proc reset(false)
  repeat
    proc step()
  until lives = 0
  best = max(best, score)
  sprite 0 false
  proc say(6, 1, "GAME  OVER")
  for i = 1 to 150 : proc step() : next
endproc

defproc reset(automatic)
  demo = automatic : age = 0
  lives = ships : shield = 0
  score = 0 : if demo then score = best
  ' Positions are in sixteenths.
  x = 80 * 16 : y = 102 * 16
  dx = 0 : dy = 0
  for n = 1 to last : proc remove(n) : next
  cls : proc status()
endproc

' One sixtieth of a second.
defproc step()
  local n
  repeat : until timer() > now
  ' Catch up a few frames, if any were missed.
  now = max(now + 1, timer() - 6)
  age = age + 1
  proc sky()
  if lives then proc fly()
  level = min(age / 600, 12)
  if random(44 - level * 3) = 0 then proc arrive()
  for n = 1 to last
    if kind(n) then proc move(n)
  next
endproc

defproc fly()
  local turn = joy.x(), climb = joy.y()
  if demo then turn = (age / 50 + 1 and 2) - 1
  dx = (dx * 3 + turn * agility) / 4
  dy = (dy * 3 + climb * agility) / 4
  x = max(8 * 16, min(152 * 16, x + dx))
  y = max(40 * 16, min(110 * 16, y + dy))
  proc look(0, ship + (age / 3 and 1))
  sprite 0 to x / 16, y / 16
  if shield then shield = shield - 1
  if shield and 4 then sprite 0 false
  if age mod reload = 0
    proc add(bolt, x, y - 128, 0, -56)
    proc beep(0, 5200, 1, 30)
  endif
endproc

defproc arrive()
  local across = (12 + random(136)) * 16
  local fall = 6 + random(7) + level
  local what = rock
  if random(4) = 0 then what = star
  if random(8) < 2 + level / 4 then what = alien
  proc add(what, across, -128, random(7) - 3, fall)
endproc

defproc add(what, px, py, vx, vy)
  local n = 1
  while kind(n) and n < last : n = n + 1 : wend
  kind(n) = what : life(n) = 0
  px(n) = px : py(n) = py
  vx(n) = vx : vy(n) = vy
endproc

defproc remove(n)
  kind(n) = 0 : sprite n false
endproc

defproc move(n)
  local what = kind(n), t = life(n)
  life(n) = t + 1
  if what = alien and t mod 4 = 0
    vx(n) = vx(n) + sgn(x - px(n))
  endif
  px(n) = px(n) + vx(n)
  py(n) = py(n) + vy(n)
  if what = blast
    if t = 18 then proc remove(n) : endproc
    proc look(n, blast + t / 6)
  else
    proc look(n, what + (t / 10 and 1))
  endif
  sprite n to px(n) / 16, py(n) / 16
  if py(n) < -160 or py(n) > 130 * 16
    proc remove(n) : endproc
  endif
  if what = bolt then proc strike(n) : endproc
  if what = blast or lives = 0 then endproc
  if hit(0, n, 11) then proc meet(n)
endproc

' Has bolt b reached anything?
defproc strike(b)
  local n
  for n = 1 to last
    if kind(n) = rock or kind(n) = alien
      if life(n) > 8 and hit(b, n, 9)
        proc earn(10 - 15 * (kind(n) = alien))
        proc explode(n) : proc remove(b)
        endproc
      endif
    endif
  next
endproc

defproc meet(n)
  if kind(n) = star
    proc remove(n) : proc earn(50)
    proc beep(1, 2812, 2, 56)
    proc beep(1, 4213, 2, 56)
    endproc
  endif
  proc explode(n)
  if shield or demo then endproc
  lives = lives - 1 : shield = 120
  proc add(blast, x, y, 0, 0)
  proc beep(3, 300, 1, 63)
  proc status()
endproc

defproc explode(n)
  kind(n) = blast : life(n) = 0
  proc beep(2, 2500, 3, 52)
endproc

defproc earn(points)
  if demo or lives = 0 then endproc
  score = score + points : proc status()
endproc

defproc beep(voice, pitch, wave, volume)
  if demo or playing(voice) and voice <> 1 then endproc
  sound to voice at pitch type wave step volume time 1
endproc

defproc status()
  locate 0, 0 : ink 7
  print right$("0000" + str$(score), 5);
  locate 15, 0 : ink 1
  print right$("     " + left$("*****", lives), 5);
endproc

defproc say(row, colour, words$)
  locate (20 - len(words$)) / 2, row
  ink colour : print words$;
endproc

' Stars at two speeds, and a planet.
defproc sky()
  local n
  doke &9f32, -now / 3
  sprite 127 to 124, (now / 12 + 100) mod 260 - 30
  for n = 1 to 4
    sprite 100 + n to n * 67 mod 160, (now + n * n * 23) mod 140 - 8
  next
endproc

' Gives a sprite a 16 by 16 picture.
defproc look(n, picture)
  local entry = &1fc00 + n * 8
  vdoke entry, (art + picture * 128) / 32
  vpoke entry + 6, 8 : vpoke entry + 7, &5f
endproc

defproc setup()
  ' 160 by 120: tiles, sprites and text.
  mode &7a006002 : paper 0 : cls
  sprite clear
  last = 40 : art = &11000
  dim kind(last), life(last)
  dim px(last), py(last), vx(last), vy(last)
  dim dot(15, 15)
  ship = 1 : rock = 3 : alien = 5 : star = 7
  bolt = 9 : streak = 11 : blast = 12
  image 42, 0, 54, 127, 127, 62, 28, 8, 0
  palette 0, &013
  for c = 1 to 15
    read rgb : palette 240 + c, rgb
  next
  proc sketch(ship, true) : proc twin(ship, 15, 0)
  proc sketch(rock, false) : proc twin(rock, 0, 0)
  proc sketch(alien, true) : proc twin(alien, 7, 9)
  proc sketch(star, true) : proc twin(star, 7, 1)
  proc sketch(bolt, true) : proc twin(bolt, 5, 1)
  proc sketch(streak, true)
  for f = 0 to 2 : proc ring(f) : next
  proc scenery()
endproc

' Reads a picture, or its left half.
defproc sketch(picture, mirrored)
  for v = 0 to 15
    read row$
    for u = 0 to len(row$) - 1
      dot(u, v) = val(mid$(row$, u + 1, 1), 16)
      if mirrored then dot(15 - u, v) = dot(u, v)
    next
  next
  proc store(picture)
endproc

' A second frame, with one colour changed.
defproc twin(picture, old, colour)
  for v = 0 to 15 : for u = 0 to 15
    if dot(u, v) = old then dot(u, v) = colour
  next u, v
  proc store(picture + 1)
endproc

defproc ring(f)
  for v = 0 to 15 : for u = 0 to 15
    d = (2 * u - 15) ^ 2 + (2 * v - 15) ^ 2
    d = (d + random(50)) / (30 + f * 12) - f * 3 / 2
    dot(u, v) = 0
    if d >= 0 then dot(u, v) = val(mid$("1789", d + 1 + f / 2, 1))
  next u, v
  proc store(blast + f)
endproc

defproc store(picture)
  for v = 0 to 15 : for u = 0 to 14 step 2
    both = dot(u, v) * 16 + dot(u + 1, v)
    vpoke art + picture * 128 + v * 8 + u / 2, both
  next u, v
endproc

defproc scenery()
  ' Layer 0: a map of tiles with a star each.
  poke &9f2e, &4000 / 512
  for i = 0 to 255 : vpoke &10000 + i, 0 : next
  for t = 1 to 7
    vpoke &10000 + t * 32 + random(32), 4 - t / 3
  next
  for i = 0 to 1023
    t = random(90) : if t > 7 then t = 0
    vdoke &4000 + i * 2, &f000 + t
  next
  for n = 101 to 104
    proc look(n, streak) : vpoke &1fc06 + n * 8, 4
  next
  ' A banded planet, lit from the left.
  for c = 1 to 8
    read rgb : palette 224 + c, rgb
  next
  for v = -32 to 31 : for u = -32 to 31
    c = 8 - ((u + 12) ^ 2 + (v + 9) ^ 2 + (u + v and 1) * 70) / 190
    c = max(1, c - ((v * 5 + u + 200) / 22 mod 3 = 0) - 1)
    if u * u + v * v > 580 then c = 0
    both = both << 4 or c
    if u and 1 then vpoke &12000 + (v + 32) * 32 + (u + 32) / 2, both
  next u, v
  vdoke &1fff8, &12000 / 32 : vdoke &1fffe, &fe08
endproc

' The colours that the pictures use, 1 to f.
data &fff, &bcd, &679, &346, &4ef, &18e, &fe4, &f92
data &e35, &ca8, &865, &534, &6e5, &294, &f62

' The ship.
data ".......1", ".......1", "......21", "......25"
data ".....325", ".....256", ".9...216", ".2..3211"
data ".2.32121", ".2321129", "32211229", "21122329"
data "9223.343", "93...87.", ".....f8.", "......f."

' A rock.
data "................", ".....aaaab......"
data "...aaaaaaabb....", "..aaabcaaaabbb.."
data ".aaabccaaabbbbc.", ".aaaaaaaabbbbbc."
data "aaaaaaaabbccbbcc", "aabaaaabbcccabcc"
data "abcaaabbbccabbcc", "aaaaabbbbbabbbcc"
data ".abbbbbbbbbbbcc.", ".bbbccbbbbbbccc."
data "..bbcabbbbcccc..", "...bbbbbccccc..."
data ".....cccccc.....", "................"

' An alien.
data "........", "...7....", "....e...", ".....ddd"
data "....dddd", "...dd11d", "...dd14d", "...edddd"
data ".2222222", "21111111", "37337337", ".3333333"
data "...44444", "....e..e", "...e...e", "........"

' A star.
data "........", ".......7", ".......7", "......77"
data "......71", ".8777771", "..877711", "...87711"
data "....7777", "....7777", "...77778", "...7788."
data "..888...", "..8.....", "........", "........"

' A pair of bolts.
data "........", "........", "........", "........"
data "....51..", "....51..", "....55..", "....55.."
data "....65..", "....66..", ".....6..", "........"
data "........", "........", "........", "........"

' A passing star.
data "........", "........", "........", "........"
data "........", "........", "4.......", "4......."
data "4.......", "3.......", "........", "........"
data "........", "........", "........", "........"

' The planet, from night to day.
data &114, &215, &326, &427, &638, &849, &a5a, &c7b
