// The tokens of examples/lexer/json.tokens, for re2c. This is its fastest form: the input ends with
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
    [ \t\n\r]+ { goto start; }
    ["] ([^"\\\x00-\x1F] | "\\" ["\\/bfnrt] | "\\u" [0-9A-Fa-f]{4})* ["] { FOUND(LEXER_STRING); }
    "-"? ("0" | [1-9] [0-9]*) ("." [0-9]+)? ([Ee] [+-]? [0-9]+)? { FOUND(LEXER_NUMBER); }
    "{" { FOUND(LEXER_LEFT_BRACE); }
    "}" { FOUND(LEXER_RIGHT_BRACE); }
    "[" { FOUND(LEXER_LEFT_BRACKET); }
    "]" { FOUND(LEXER_RIGHT_BRACKET); }
    ":" { FOUND(LEXER_COLON); }
    "," { FOUND(LEXER_COMMA); }
    "true" { FOUND(LEXER_TRUE); }
    "false" { FOUND(LEXER_FALSE); }
    "null" { FOUND(LEXER_NULL); }
    * { FOUND(LEXER_UNMATCHED); }
  */
}
