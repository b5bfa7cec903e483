# The daemon.

PROGRAMS += $(B)/ptp4l

$(B)/ptp4l: $(B)/obj/ptp4l.o $(B)/obj/os.a $(B)/obj/core.a
	$(LINK) -o $@ $^ -lseccomp $(CORE_LIBS)
