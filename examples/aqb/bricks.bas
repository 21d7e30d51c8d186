' lineten: aqb
' Knock down the wall. The left and right arrows move the bat, and Q quits.

OPTION EXPLICIT

CONST AS INTEGER COLUMNS = 10, ROWS = 6, BRICK_W = 32, BRICK_H = 10, WALL_TOP = 36
CONST AS INTEGER BAT_Y = 224, BAT_W = 48, CEILING = 14
CONST AS INTEGER BLACK = 0, WHITE = 1, GREY = 2, FIRST_BRICK = 3

TYPE Ball
    AS SINGLE x, y, dx, dy
END TYPE

DIM SHARED standing(COLUMNS - 1, ROWS - 1) AS BOOLEAN
DIM SHARED AS INTEGER score, lives = 3, remaining, batX = 136, batGoal = 136

SUB ShowScore
    COLOR WHITE, BLACK
    LOCATE XY (4, 8): PRINT "SCORE"; score;
    LOCATE XY (256, 8): PRINT "BALLS"; lives;
END SUB

SUB DrawBrick(BYVAL column AS INTEGER, BYVAL row AS INTEGER, BYVAL pen AS INTEGER)
    LINE (column * BRICK_W + 1, WALL_TOP + row * BRICK_H + 1)-STEP (BRICK_W - 3, BRICK_H - 3), pen, BF
END SUB

SUB BuildWall
    FOR row AS INTEGER = 0 TO ROWS - 1
        FOR column AS INTEGER = 0 TO COLUMNS - 1
            standing(column, row) = TRUE
            DrawBrick column, row, FIRST_BRICK + row
        NEXT
    NEXT
    remaining = ROWS * COLUMNS
END SUB

SUB Serve(b AS Ball)
    b.x = batX + BAT_W / 2: b.y = 120
    b.dx = RND - 0.5: b.dy = 1.5
END SUB

FUNCTION KnocksBrick(b AS Ball) AS BOOLEAN
    DIM AS INTEGER column = INT(b.x / BRICK_W), row = INT((b.y - WALL_TOP) / BRICK_H)
    IF row < 0 OR row >= ROWS OR NOT standing(column, row) THEN RETURN FALSE
    standing(column, row) = FALSE
    DrawBrick column, row, BLACK
    SOUND 900 - 80 * row, 0.03
    score = score + ROWS - row: remaining = remaining - 1
    ShowScore
    RETURN TRUE
END FUNCTION

' Inverting the same pixels twice leaves whatever was under the ball.
SUB FlipBall(b AS Ball)
    COLOR , , , DRMD_COMPLEMENT
    LINE (b.x - 2, b.y - 2)-STEP (3, 3), , BF
    COLOR , , , DRMD_JAM2
END SUB

SUB MoveBat
    SELECT CASE UCASE$(INKEY$)
    CASE CHR$(31): IF batGoal > 0 THEN batGoal = batGoal - 17
    CASE CHR$(30): IF batGoal < 320 - BAT_W THEN batGoal = batGoal + 17
    CASE "Q": lives = 0
    END SELECT
    LINE (batX, BAT_Y)-STEP (BAT_W - 1, 4), BLACK, BF
    batX = batX + (batGoal - batX) / 3
    LINE (batX, BAT_Y)-STEP (BAT_W - 1, 4), WHITE, BF
END SUB

SUB MoveBall(b AS Ball)
    IF b.x + b.dx < 2 OR b.x + b.dx > 317 THEN b.dx = -b.dx
    IF b.y + b.dy < CEILING + 2 THEN b.dy = -b.dy
    b.x = b.x + b.dx: b.y = b.y + b.dy
    IF KnocksBrick(b) THEN b.dy = -b.dy
    DIM offCentre AS SINGLE = (b.x - batX) / BAT_W - 0.5
    IF b.dy > 0 AND ABS(b.y - BAT_Y) < 3 AND ABS(offCentre) < 0.6 THEN
        b.dx = 4 * offCentre: b.dy = -1.5 - score / 300.0
        SOUND 220, 0.04
        IF remaining = 0 THEN BuildWall
    ELSEIF b.y > 240 THEN
        lives = lives - 1
        SOUND 80, 0.3
        ShowScore
        Serve b
    END IF
END SUB

SCREEN 1, 320, 240, 4, 0, "Bricks"
WINDOW 1, , , AW_FLAG_BORDERLESS, 1
FOR pen AS INTEGER = 0 TO 8
    DIM AS SINGLE red, green, blue
    READ red, green, blue
    PALETTE pen, red, green, blue
NEXT
DATA 0, 0, 0.13,  1, 1, 1,  0.4, 0.4, 0.53
DATA 0.93, 0.27, 0.33,  1, 0.6, 0.2,  1, 0.87, 0.27,  0.33, 0.8, 0.4,  0.27, 0.6, 1,  0.67, 0.47, 0.93
PALETTE 15, 1, 1, 1

RANDOMIZE TIMER
LINE (0, CEILING - 2)-STEP (319, 0), GREY
BuildWall
ShowScore
DIM b AS Ball
Serve b
WHILE lives > 0
    MoveBat
    MoveBall b
    FlipBall b
    VWAIT
    FlipBall b
WEND
FONT FONT("topaz.font", 16)
LOCATE XY (88, 160): PRINT "GAME OVER"
SLEEP FOR 1.5
