http
^(get|post|head) [\x21-\x7e]+ http/1\.[01]
