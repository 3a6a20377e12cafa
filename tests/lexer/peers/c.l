/* The tokens of examples/lexer/c.tokens, for flex. */
%option noyywrap nounput noinput 8bit
%{
#define LEXER_DECLARATIONS_ONLY
#include "lexer.c"
%}
EXPONENT [Ee][+-]?[0-9]+
%%
([ \t\n\r\f\v]|\\\n)+           ;
"/*"([^*]|"*"+[^*/])*"*"+"/"    ;
"//"[^\n]*                      ;
"auto"                          return LEXER_AUTO;
"break"                         return LEXER_BREAK;
"case"                          return LEXER_CASE;
"char"                          return LEXER_CHAR;
"const"                         return LEXER_CONST;
"continue"                      return LEXER_CONTINUE;
"default"                       return LEXER_DEFAULT;
"do"                            return LEXER_DO;
"double"                        return LEXER_DOUBLE;
"else"                          return LEXER_ELSE;
"enum"                          return LEXER_ENUM;
"extern"                        return LEXER_EXTERN;
"float"                         return LEXER_FLOAT;
"for"                           return LEXER_FOR;
"goto"                          return LEXER_GOTO;
"if"                            return LEXER_IF;
"inline"                        return LEXER_INLINE;
"int"                           return LEXER_INT;
"long"                          return LEXER_LONG;
"register"                      return LEXER_REGISTER;
"restrict"                      return LEXER_RESTRICT;
"return"                        return LEXER_RETURN;
"short"                         return LEXER_SHORT;
"signed"                        return LEXER_SIGNED;
"sizeof"                        return LEXER_SIZEOF;
"static"                        return LEXER_STATIC;
"struct"                        return LEXER_STRUCT;
"switch"                        return LEXER_SWITCH;
"typedef"                       return LEXER_TYPEDEF;
"union"                         return LEXER_UNION;
"unsigned"                      return LEXER_UNSIGNED;
"void"                          return LEXER_VOID;
"volatile"                      return LEXER_VOLATILE;
"while"                         return LEXER_WHILE;
[A-Za-z_][A-Za-z0-9_]*          return LEXER_IDENTIFIER;
([0-9]+|0[Xx][0-9A-Fa-f]+)[LlUu]* return LEXER_INTEGER;
(([0-9]+\.[0-9]*|\.[0-9]+){EXPONENT}?|[0-9]+{EXPONENT})[FfLl]? return LEXER_REAL;
L?'([^'\\\n]|\\.)+'             return LEXER_CHARACTER;
L?\"([^"\\\n]|\\.|\\\n)*\"      return LEXER_STRING;
"..."                           return LEXER_ELLIPSIS;
"="|"+="|"-="|"*="|"/="|"%="|"&="|"|="|"^="|"<<="|">>=" return LEXER_ASSIGN;
"++"                            return LEXER_INCREMENT;
"--"                            return LEXER_DECREMENT;
"->"                            return LEXER_ARROW;
"&&"|"||"|"!"                   return LEXER_LOGICAL;
"=="|"!="|"<"|">"|"<="|">="     return LEXER_COMPARE;
"<<"|">>"                       return LEXER_SHIFT;
"+"                             return LEXER_PLUS;
"-"                             return LEXER_MINUS;
"*"                             return LEXER_STAR;
"/"|"%"                         return LEXER_DIVIDE;
"&"                             return LEXER_AMPERSAND;
"|"|"^"|"~"                     return LEXER_BITWISE;
"."                             return LEXER_DOT;
","                             return LEXER_COMMA;
";"                             return LEXER_SEMICOLON;
":"                             return LEXER_COLON;
"?"                             return LEXER_QUESTION;
"#"|"##"                        return LEXER_HASH;
"("                             return LEXER_LEFT_PAREN;
")"                             return LEXER_RIGHT_PAREN;
"["                             return LEXER_LEFT_BRACKET;
"]"                             return LEXER_RIGHT_BRACKET;
"{"                             return LEXER_LEFT_BRACE;
"}"                             return LEXER_RIGHT_BRACE;
.|\n                            return LEXER_UNMATCHED;
