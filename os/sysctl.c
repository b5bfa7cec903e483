#include "os/sysctl.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int sysctl_read(int otherwise, const char *path_format, ...)
{
	char path[128];
	char text[16] = "";
	va_list arguments;
	ssize_t length;
	int fd;

	va_start(arguments, path_format);
	vsnprintf(path, sizeof(path), path_format, arguments);
	va_end(arguments);
	fd = open(path, O_RDONLY);
	if (fd < 0)
		return otherwise;
	length = read(fd, text, sizeof(text) - 1);
	close(fd);
	return length > 0 ? (int)strtol(text, NULL, 10) : otherwise;
}
