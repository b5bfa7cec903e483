#include "tools/paths/xml.h"

#include <iconv.h>
#include <stdint.h>

#include "tools/paths/alloc.h"

/* expat knows Latin-1 but no other code page, so we spell it out. */
static int describe_code_page(void *context, const char *name,
			      XML_Encoding *encoding)
{
	iconv_t converter = iconv_open("WCHAR_T", name);

	(void)context;
	if ((intptr_t)converter == -1)
		return XML_STATUS_ERROR;
	for (int i = 0; i < COUNT_OF(encoding->map); i++) {
		wchar_t character = -1;
		char byte = i, *in = &byte, *out = (char *)&character;
		size_t in_size = 1, out_size = sizeof(character);

		iconv(converter, &in, &in_size, &out, &out_size);
		encoding->map[i] = character;
	}
	iconv_close(converter);
	return XML_STATUS_OK;
}

XML_Parser xml_parser_create(const char *encoding)
{
	XML_Parser parser = must(XML_ParserCreate(encoding));

	XML_SetUnknownEncodingHandler(parser, describe_code_page, NULL);
	return parser;
}

const char *xml_explain_error(XML_Parser parser, const char *bytes, size_t size)
{
	enum XML_Error error = XML_GetErrorCode(parser);
	size_t at = XML_GetCurrentByteIndex(parser);

	if (error == XML_ERROR_INVALID_TOKEN && at < size && bytes[at] & 0x80)
		return "a character is misplaced, or not in the encoding that "
		       "line 1 declares";
	return XML_ErrorString(error);
}
