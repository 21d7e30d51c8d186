' lineten: aqb
' Mountains at dusk, by recursion: each ridge is a line whose middle is nudged, again and again.

OPTION EXPLICIT

CONST AS INTEGER SKY_PENS = 16, SUN = 16, FIRST_RIDGE = 17, RIDGES = 6, HORIZON = 170

SUB Ridge(BYVAL x1 AS INTEGER, BYVAL y1 AS SINGLE, BYVAL x2 AS INTEGER, BYVAL y2 AS SINGLE, BYVAL rough AS SINGLE)
    IF x2 - x1 <= 1 THEN
        LINE (x1, y1)-(x1, 239)
        EXIT SUB
    END IF
    DIM x AS INTEGER = (x1 + x2) / 2
    DIM y AS SINGLE = (y1 + y2) / 2 + (RND - 0.5) * rough
    Ridge x1, y1, x, y, rough * 0.56
    Ridge x, y, x2, y2, rough * 0.56
END SUB

SUB DrawSky
    DIM chequer(1) AS INTEGER
    chequer(0) = &H5555: chequer(1) = NOT &H5555
    FOR pen AS INTEGER = 0 TO SKY_PENS - 1
        DIM top AS INTEGER = pen * HORIZON / SKY_PENS
        LINE (0, top)-(319, 239), pen, BF
        IF pen > 0 THEN
            COLOR pen, pen - 1
            PATTERN , chequer
            LINE (0, top)-STEP (319, 4), , BF
            PATTERN RESTORE
        END IF
    NEXT
    FOR star AS INTEGER = 1 TO 50
        PSET (RND * 320, RND * RND * 70), SUN
    NEXT
    CIRCLE (215, 112), 24, SUN, , , 1
    PAINT (215, 112), SUN, SUN
END SUB

SCREEN 1, 320, 240, 5, 0, "Ridges"
WINDOW 1, , , AW_FLAG_BORDERLESS, 1
FOR pen AS INTEGER = 0 TO SKY_PENS - 1
    DIM height AS SINGLE = pen / (SKY_PENS - 1.0)
    PALETTE pen, 0.07 + 1.2 * height, 0.07 + 0.75 * height * height, 0.27 + 0.2 * SIN(PI * height)
NEXT
PALETTE SUN, 1, 0.93, 0.73
FOR n AS INTEGER = 0 TO RIDGES - 1
    PALETTE FIRST_RIDGE + n, 0.67 - 0.12 * n, 0.33 - 0.06 * n, 0.47 - 0.07 * n
NEXT

DO
    DrawSky
    FOR n AS INTEGER = 0 TO RIDGES - 1
        COLOR FIRST_RIDGE + n
        Ridge 0, 120 + 18 * n + RND * 16, 320, 120 + 18 * n + RND * 16, 70 - 6 * n
    NEXT
    COLOR SUN, , , DRMD_JAM1
    LOCATE XY (44, 235): PRINT "SPACE for another, Q to quit";
    COLOR , , , DRMD_JAM2
    DIM key AS STRING
    DO
        SLEEP
        key = UCASE$(INKEY$)
    LOOP WHILE key = ""
LOOP UNTIL key = "Q"
