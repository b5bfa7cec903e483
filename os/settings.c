#include "os/settings.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "os/file.h"

enum load_result settings_load_config(struct config *config, const char *path,
				      const struct log *log)
{
	struct file file;
	bool parsed;

	if (!file_read(path, CONFIG_SIZE_LIMIT, log, &file))
		return LOAD_UNREADABLE;
	parsed = config_parse(config, path, file.bytes, file.length);
	file_release(&file);
	return parsed ? LOADED : LOAD_MALFORMED;
}

static struct keyring *read_keys(const char *path, const struct log *log)
{
	struct keyring *keys;
	struct file file;

	if (!file_read(path, CONFIG_SIZE_LIMIT, log, &file))
		return NULL;
	if (S_ISREG(file.mode) && file.mode & (S_IROTH | S_IWOTH))
		log_warning(
			log,
			"every user can %s the keys in %s: run 'chmod o-rw' "
			"on it",
			file.mode & S_IROTH ? "read" : "change", path);
	keys = keyring_parse(path, file.bytes, file.length, log);
	file_release(&file);
	return keys;
}

bool settings_load_keys(const struct config *config, const struct log *log,
			struct keyring **out)
{
	const char *path = config_string(config, GLOBAL, OPT_SA_FILE);

	*out = *path ? read_keys(path, log) : NULL;
	if (*path && !*out)
		return false;
	if (keyring_serves(*out, config, log))
		return true;
	keyring_destroy(*out);
	*out = NULL;
	return false;
}

bool settings_check_keys(const struct config *config, const struct log *log)
{
	const char *path = config_string(config, GLOBAL, OPT_SA_FILE);
	struct keyring *keys;

	/* access() would disregard the capabilities that the service has. */
	if (*path && faccessat(AT_FDCWD, path, R_OK, AT_EACCESS)) {
		log_warning(log,
			    "cannot read %s (%s), so its keys are not checked",
			    path, strerror(errno));
		return true;
	}
	if (!settings_load_keys(config, log, &keys))
		return false;
	keyring_destroy(keys);
	return true;
}
