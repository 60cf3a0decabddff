(jsx_opening_element
  name: [(identifier) @call (member_expression object: (_) @receiver property: (_) @call)]
  (#not-match? @call "^[a-z]"))
(jsx_self_closing_element
  name: [(identifier) @call (member_expression object: (_) @receiver property: (_) @call)]
  (#not-match? @call "^[a-z]"))
(jsx_opening_element name: (_) @receiver (jsx_attribute . (property_identifier) @attribute))
(jsx_self_closing_element name: (_) @receiver (jsx_attribute . (property_identifier) @attribute))
(jsx_closing_element name: (identifier) @opaque (#match? @opaque "^[a-z]"))
(jsx_opening_element name: (identifier) @opaque (#match? @opaque "^[a-z]"))
(jsx_self_closing_element name: (identifier) @opaque (#match? @opaque "^[a-z]"))
(jsx_text) @string
