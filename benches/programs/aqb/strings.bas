' lineten: aqb. Slicing, joining and searching strings
FOR i% = 1 TO 4: a$ = a$ + "THE QUICK BROWN FOX ": NEXT
FOR r& = 1 TO 60000
    b$ = ""
    FOR i% = LEN(a$) TO 1 STEP -1: b$ = b$ + MID$(a$, i%, 1): NEXT
    c& = c& + INSTR(b$, "KCIUQ") + ASC(b$)
    a$ = RIGHT$(b$, 79) + LEFT$(b$, 1)
NEXT
PRINT c&
