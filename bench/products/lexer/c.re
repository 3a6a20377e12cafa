// The tokens of examples/lexer/c.tokens, for re2c. This is its fastest form: the input ends with
// a NUL, which no token holds, so the code never tests for the end.
#define LEXER_DECLARATIONS_ONLY
#include "lexer.c"

int re2c_next(const unsigned char **at, lexer_token *token) {
  const unsigned char *p = *at, *marker, *begin;
#define FOUND(kind) \
  *at = p, token->text = (const char *)begin, token->length = (size_t)(p - begin); \
  return kind
start:
  begin = p;
  /*!re2c
    re2c:define:YYCTYPE = "unsigned char";
    re2c:define:YYCURSOR = p;
    re2c:define:YYMARKER = marker;
    re2c:yyfill:enable = 0;

    "\x00" { return LEXER_END_OF_INPUT; }
    ([ \t\n\r\f\v] | "\\\n")+ { goto start; }
    "/*" ([^*\x00] | "*"+ [^*/\x00])* "*"+ "/" { goto start; }
    "//" [^\n\x00]* { goto start; }
    "auto" { FOUND(LEXER_AUTO); }
    "break" { FOUND(LEXER_BREAK); }
    "case" { FOUND(LEXER_CASE); }
    "char" { FOUND(LEXER_CHAR); }
    "const" { FOUND(LEXER_CONST); }
    "continue" { FOUND(LEXER_CONTINUE); }
    "default" { FOUND(LEXER_DEFAULT); }
    "do" { FOUND(LEXER_DO); }
    "double" { FOUND(LEXER_DOUBLE); }
    "else" { FOUND(LEXER_ELSE); }
    "enum" { FOUND(LEXER_ENUM); }
    "extern" { FOUND(LEXER_EXTERN); }
    "float" { FOUND(LEXER_FLOAT); }
    "for" { FOUND(LEXER_FOR); }
    "goto" { FOUND(LEXER_GOTO); }
    "if" { FOUND(LEXER_IF); }
    "inline" { FOUND(LEXER_INLINE); }
    "int" { FOUND(LEXER_INT); }
    "long" { FOUND(LEXER_LONG); }
    "register" { FOUND(LEXER_REGISTER); }
    "restrict" { FOUND(LEXER_RESTRICT); }
    "return" { FOUND(LEXER_RETURN); }
    "short" { FOUND(LEXER_SHORT); }
    "signed" { FOUND(LEXER_SIGNED); }
    "sizeof" { FOUND(LEXER_SIZEOF); }
    "static" { FOUND(LEXER_STATIC); }
    "struct" { FOUND(LEXER_STRUCT); }
    "switch" { FOUND(LEXER_SWITCH); }
    "typedef" { FOUND(LEXER_TYPEDEF); }
    "union" { FOUND(LEXER_UNION); }
    "unsigned" { FOUND(LEXER_UNSIGNED); }
    "void" { FOUND(LEXER_VOID); }
    "volatile" { FOUND(LEXER_VOLATILE); }
    "while" { FOUND(LEXER_WHILE); }
    [A-Za-z_] [A-Za-z0-9_]* { FOUND(LEXER_IDENTIFIER); }
    ([0-9]+ | "0" [Xx] [0-9A-Fa-f]+) [LlUu]* { FOUND(LEXER_INTEGER); }
    (([0-9]+ "." [0-9]* | "." [0-9]+) ([Ee] [+-]? [0-9]+)? | [0-9]+ [Ee] [+-]? [0-9]+) [FfLl]? { FOUND(LEXER_REAL); }
    "L"? ['] ([^'\\\n\x00] | "\\" [^\n\x00])+ ['] { FOUND(LEXER_CHARACTER); }
    "L"? ["] ([^"\\\n\x00] | "\\" [^\x00])* ["] { FOUND(LEXER_STRING); }
    "..." { FOUND(LEXER_ELLIPSIS); }
    "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" { FOUND(LEXER_ASSIGN); }
    "++" { FOUND(LEXER_INCREMENT); }
    "--" { FOUND(LEXER_DECREMENT); }
    "->" { FOUND(LEXER_ARROW); }
    "&&" | "||" | "!" { FOUND(LEXER_LOGICAL); }
    "==" | "!=" | "<" | ">" | "<=" | ">=" { FOUND(LEXER_COMPARE); }
    "<<" | ">>" { FOUND(LEXER_SHIFT); }
    "+" { FOUND(LEXER_PLUS); }
    "-" { FOUND(LEXER_MINUS); }
    "*" { FOUND(LEXER_STAR); }
    "/" | "%" { FOUND(LEXER_DIVIDE); }
    "&" { FOUND(LEXER_AMPERSAND); }
    "|" | "^" | "~" { FOUND(LEXER_BITWISE); }
    "." { FOUND(LEXER_DOT); }
    "," { FOUND(LEXER_COMMA); }
    ";" { FOUND(LEXER_SEMICOLON); }
    ":" { FOUND(LEXER_COLON); }
    "?" { FOUND(LEXER_QUESTION); }
    "#" | "##" { FOUND(LEXER_HASH); }
    "(" { FOUND(LEXER_LEFT_PAREN); }
    ")" { FOUND(LEXER_RIGHT_PAREN); }
    "[" { FOUND(LEXER_LEFT_BRACKET); }
    "]" { FOUND(LEXER_RIGHT_BRACKET); }
    "{" { FOUND(LEXER_LEFT_BRACE); }
    "}" { FOUND(LEXER_RIGHT_BRACE); }
    * { FOUND(LEXER_UNMATCHED); }
  */
}
