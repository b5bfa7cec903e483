/* expat, for files in any code page. */
#ifndef PATHS_XML_H
#define PATHS_XML_H

#include <expat.h>

/* With a NULL @encoding, the document's own declaration counts. */
XML_Parser xml_parser_create(const char *encoding);

/* Why @parser stopped in these @bytes. */
const char *xml_explain_error(XML_Parser parser, const char *bytes,
			      size_t size);

#endif
