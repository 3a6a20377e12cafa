// The validators of validators.cpp, for Ragel.
#include <cstddef>

using Byte = unsigned char;

%%{
  machine url;
  alphtype unsigned char;
  part = [A-Za-z0-9._~!$&'()*+,;=:@/?\-] | "%" xdigit xdigit;
  label = alnum ([A-Za-z0-9\-]* alnum)?;
  main := ("http" "s"? | "ftp") "://" label ("." label)* (":" digit{1,5})? ([/?] part*)? ("#" part*)?;
  write data;
}%%

bool url_by_ragel(const Byte* p, std::size_t size) {
  const Byte* const pe = p + size;
  int cs;
  %% write init;
  %% write exec;
  return cs >= url_first_final;
}

%%{
  machine date;
  alphtype unsigned char;
  hour = [01] digit | "2" [0-3];
  minute = [0-5] digit;
  main := digit{4} "-" ("0" [1-9] | "1" [0-2]) "-" ("0" [1-9] | [12] digit | "3" [01])
          ("T" hour ":" minute ":" minute ("." digit+)? ("Z" | [+\-] hour ":" minute))?;
  write data;
}%%

bool date_by_ragel(const Byte* p, std::size_t size) {
  const Byte* const pe = p + size;
  int cs;
  %% write init;
  %% write exec;
  return cs >= date_first_final;
}

%%{
  machine utf8;
  alphtype unsigned char;
  tail = 0x80..0xBF;
  main := (0x00..0x09 | 0x0B..0x7F | 0xC2..0xDF tail | 0xE0 0xA0..0xBF tail
           | (0xE1..0xEC | 0xEE | 0xEF) tail tail | 0xED 0x80..0x9F tail | 0xF0 0x90..0xBF tail tail
           | 0xF1..0xF3 tail tail tail | 0xF4 0x80..0x8F tail tail)*;
  write data;
}%%

bool utf8_by_ragel(const Byte* p, std::size_t size) {
  const Byte* const pe = p + size;
  int cs;
  %% write init;
  %% write exec;
  return cs >= utf8_first_final;
}
