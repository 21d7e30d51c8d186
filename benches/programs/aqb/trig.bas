' lineten: aqb. Transcendental functions
FOR r& = 1 TO 2000
    s = 0
    FOR k& = 1 TO 1000
        s = s + SIN(k&) * LOG(k&) + SQR(k&) / 1000
    NEXT
NEXT
PRINT INT(s * 100)
