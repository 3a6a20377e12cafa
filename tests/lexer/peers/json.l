/* The tokens of examples/lexer/json.tokens, for flex. */
%option noyywrap nounput noinput 8bit
%{
#define LEXER_DECLARATIONS_ONLY
#include "lexer.c"
%}
%%
[ \t\n\r]+                      ;
\"([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*\" return LEXER_STRING;
-?(0|[1-9][0-9]*)(\.[0-9]+)?([Ee][+-]?[0-9]+)? return LEXER_NUMBER;
"{"                             return LEXER_LEFT_BRACE;
"}"                             return LEXER_RIGHT_BRACE;
"["                             return LEXER_LEFT_BRACKET;
"]"                             return LEXER_RIGHT_BRACKET;
":"                             return LEXER_COLON;
","                             return LEXER_COMMA;
"true"                          return LEXER_TRUE;
"false"                         return LEXER_FALSE;
"null"                          return LEXER_NULL;
.|\n                            return LEXER_UNMATCHED;
