// The validators of validators.cpp, for re2c. Its fastest form needs no test for the end, so each
// string is followed by a newline.
#include <cstddef>

using Byte = unsigned char;

/*!re2c
  re2c:define:YYCTYPE = Byte;
  re2c:define:YYCURSOR = at;
  re2c:define:YYMARKER = marker;
  re2c:yyfill:enable = 0;

  hex = [0-9A-Fa-f];
  part = [A-Za-z0-9._~!$&'()*+,;=:@/?-] | "%" hex hex;
  label = [A-Za-z0-9] ([A-Za-z0-9-]* [A-Za-z0-9])?;
  url = ("http" "s"? | "ftp") "://" label ("." label)* (":" [0-9]{1,5})? ([/?] part*)? ("#" part*)?;

  hour = [01] [0-9] | "2" [0-3];
  minute = [0-5] [0-9];
  date = [0-9]{4} "-" ("0" [1-9] | "1" [0-2]) "-" ("0" [1-9] | [12] [0-9] | "3" [01])
         ("T" hour ":" minute ":" minute ("." [0-9]+)? ("Z" | [+-] hour ":" minute))?;

  tail = [\x80-\xBF];
  character = [\x00-\x09\x0B-\x7F] | [\xC2-\xDF] tail | "\xE0" [\xA0-\xBF] tail
            | [\xE1-\xEC\xEE\xEF] tail tail | "\xED" [\x80-\x9F] tail | "\xF0" [\x90-\xBF] tail tail
            | [\xF1-\xF3] tail tail tail | "\xF4" [\x80-\x8F] tail tail;
*/

bool url_by_re2c(const Byte* at, std::size_t) {
  const Byte* marker;
  /*!re2c
    url "\n" { return true; }
    * { return false; }
  */
}

bool date_by_re2c(const Byte* at, std::size_t) {
  const Byte* marker;
  /*!re2c
    date "\n" { return true; }
    * { return false; }
  */
}

bool utf8_by_re2c(const Byte* at, std::size_t) {
  const Byte* marker;
  /*!re2c
    character* "\n" { return true; }
    * { return false; }
  */
}
