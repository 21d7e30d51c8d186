' lineten: aqb
' A calculator that parses a formula into a tree of objects. An empty line ends it.

OPTION EXPLICIT

INTERFACE IFormula
    DECLARE VIRTUAL FUNCTION Value() AS SINGLE
    DECLARE VIRTUAL FUNCTION Text() AS STRING
END INTERFACE

CLASS CNumber IMPLEMENTS IFormula
    digits AS STRING
    DECLARE CONSTRUCTOR(BYVAL typed AS STRING)
    DECLARE VIRTUAL FUNCTION Value() AS SINGLE
    DECLARE VIRTUAL FUNCTION Text() AS STRING
END CLASS

CONSTRUCTOR CNumber(BYVAL typed AS STRING)
    digits = typed
END CONSTRUCTOR

FUNCTION CNumber.Value() AS SINGLE
    RETURN VAL(digits)
END FUNCTION

FUNCTION CNumber.Text() AS STRING
    RETURN digits
END FUNCTION

CLASS COperation IMPLEMENTS IFormula
    sign AS STRING
    AS IFormula PTR first, second
    DECLARE CONSTRUCTOR(BYVAL a AS IFormula PTR, BYVAL between AS STRING, BYVAL b AS IFormula PTR)
    DECLARE VIRTUAL FUNCTION Value() AS SINGLE
    DECLARE VIRTUAL FUNCTION Text() AS STRING
END CLASS

CONSTRUCTOR COperation(BYVAL a AS IFormula PTR, BYVAL between AS STRING, BYVAL b AS IFormula PTR)
    first = a: sign = between: second = b
END CONSTRUCTOR

FUNCTION COperation.Value() AS SINGLE
    DIM AS SINGLE a = first->Value(), b = second->Value()
    SELECT CASE sign
    CASE "+": RETURN a + b
    CASE "-": RETURN a - b
    CASE "*": RETURN a * b
    CASE "/": RETURN a / b
    CASE "^": RETURN a ^ b
    END SELECT
END FUNCTION

FUNCTION COperation.Text() AS STRING
    RETURN "(" + first->Text() + " " + sign + " " + second->Text() + ")"
END FUNCTION

DIM SHARED AS STRING rest, complaint

' Takes the next character if it is one of those given.
FUNCTION Take(BYVAL choices AS STRING) AS STRING
    WHILE LEFT$(rest, 1) = " ": rest = MID$(rest, 2): WEND
    IF rest = "" OR INSTR(choices, LEFT$(rest, 1)) = 0 THEN RETURN ""
    Take = LEFT$(rest, 1)
    rest = MID$(rest, 2)
END FUNCTION

' Level 0 is a sum, 1 a product, 2 a power, and 3 a number or a bracket.
FUNCTION Parse(BYVAL level AS INTEGER) AS IFormula PTR
    DIM tree AS IFormula PTR, taken AS STRING
    IF level < 3 THEN
        tree = Parse(level + 1)
        DO
            taken = Take(MID$("+-*/^", 2 * level + 1, 2))
            IF taken = "" THEN RETURN tree
            tree = NEW COperation(tree, taken, Parse(level + 1))
        LOOP
    ELSEIF Take("(") <> "" THEN
        tree = Parse(0)
        IF Take(")") = "" THEN complaint = "A bracket is not closed."
        RETURN tree
    END IF
    DIM digits AS STRING = Take("-")
    DO
        taken = Take("0123456789.")
        digits = digits + taken
    LOOP UNTIL taken = ""
    IF digits = "" THEN complaint = "A number is missing."
    RETURN NEW CNumber(digits)
END FUNCTION

SUB Trouble
    complaint = "That has no answer (error" + STR$(ERR) + ")."
    RESUME NEXT
END SUB

ON ERROR CALL Trouble
PRINT "Type a formula, such as 2 + 3 * (4 - 1) ^ 2"
DO
    LINE INPUT "> "; rest
    IF rest = "" THEN EXIT DO
    complaint = ""
    DIM tree AS IFormula PTR = Parse(0)
    IF rest <> "" THEN complaint = "I do not understand " + rest
    DIM answer AS SINGLE = tree->Value()
    IF complaint = "" THEN PRINT tree->Text(); " ="; answer ELSE PRINT complaint
LOOP
