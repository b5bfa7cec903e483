/* The networks on offer, and the options that are mixed into them. */
#include "tests/fuzz/harness.h"
#include "tests/fuzz/network/network.h"

#define MASTER 0
#define SLAVE 1
#define MIDDLE 2

#define KEYS "[security_association]\nspp 1\n1 AES128 0123456789abcdef\n"
#define SIGNED "sa_file keys\nspp 1\nactive_key_id 1\n"

#define P2P "delay_mechanism P2P\n"
#define GPTP                                                          \
	P2P "network_transport L2\ntransportSpecific 1\n"             \
	    "follow_up_info 1\nsyncReceiptTimeout 3\n"                \
	    "neighborPropDelayThresh 99999\nmsg_interval_request 1\n" \
	    "operLogSyncInterval 1\nservo_offset_threshold 500\n"
#define LINK_DELAY_SERVICE                                                \
	"[global]\nfree_running 1\nslaveOnly 1\ntransportSpecific 2\n"    \
	"uds_address /var/run/cmlds_server\nuds_ro_address /run/ro\n" P2P \
		PLAIN
#define PLAIN "[a]\n"
#define TWO_PATHS "[a]\n[b]\nptpsec_redundant 1\n"
#define THREE_PATHS TWO_PATHS "[c]\nptpsec_redundant 1\n"
#define SERVER "unicast_listen 1\ninhibit_multicast_service 1\n"
#define CLIENT                                                 \
	"unicast_req_duration 20\ninterface_rate_tlv 1\n"      \
	"[unicast_master_table]\ntable_id 1\nUDPv4 10.0.0.1\n" \
	"[a]\nunicast_master_table 1\n"                        \
	"[b]\nptpsec_redundant 1\nptpsec_peer 10.1.0.1\n"

static const struct topology {
	int paths;
	const char *everywhere;
	const char *master;
	const char *slave;
	const char *middle; /* On path 0, or NULL. */
} topologies[] = {
	{ 2, "", TWO_PATHS, TWO_PATHS, NULL },
	{ 3, "network_transport L2\n", THREE_PATHS, THREE_PATHS, NULL },
	{ 2, P2P, TWO_PATHS, TWO_PATHS, NULL },
	{ 2, "", "interface_rate_tlv 1\n" SERVER TWO_PATHS, CLIENT, NULL },
	{ 2, "", TWO_PATHS, TWO_PATHS,
	  "clock_type E2E_TC\nfree_running 1\npriority1 254\n[a]\n[b]\n" },
	{ 2, P2P, TWO_PATHS, TWO_PATHS,
	  "clock_type P2P_TC\nfree_running 1\npriority1 254\n[a]\n[b]\n" },
	{ 1, "network_transport UDPv6\n", PLAIN, "ptpsec_mode detect\n" PLAIN,
	  "[a]\n[b]\n" },
	{ 2, GPTP, TWO_PATHS, TWO_PATHS, NULL },
	{ 2, "", "[a]\n[b]\n", TWO_PATHS "ptpsec_exchange standard\n", NULL },
	{ 1, "hybrid_e2e 1\nnet_sync_monitor 1\n", PLAIN, PLAIN, NULL },
	{ 1, "", PLAIN, "delay_mechanism Auto\n" PLAIN, NULL },
	{ 2, "time_stamping onestep\n", TWO_PATHS, TWO_PATHS, NULL },
	{ 2, "", "[a]\n[b]\n", TWO_PATHS "ptpsec_exchange standard\n",
	  "boundary_clock_jbod 1\n[a]\n[b]\n" },
	{ 2, "time_stamping software\n", TWO_PATHS, TWO_PATHS, NULL },
	{ 1, "delay_mechanism COMMON_P2P\n", PLAIN, PLAIN, NULL },
};

static const char *const extras[] = {
	"",
	"clock_servo linreg\ntsproc_mode raw_weight\n",
	"delay_filter moving_average\ntsproc_mode filter_weight\n",
	"step_threshold 0.001\nstep_window 3\nptpsec_trust none\n",
	"path_trace_enabled 1\npower_profile.version 2011\n",
	"dataset_comparison G.8275.x\nptpsec_trust primary\n",
	"slave_event_monitor /run/monitor\ndelay_response_timeout 3\n",
	"logSyncInterval -2\nsummary_interval 1\n",
	"ignore_source_id 1\ncheck_fup_sync 1\n",
	"logging_level 7\ndelayAsymmetry 300\nkernel_leap 0\n",
};

static void add_node(struct network *n, const char *common, const char *own)
{
	static const char *const roles[] = {
		[MASTER] = "priority1 64\n",
		[SLAVE] = "priority1 200\n",
		[MIDDLE] = "",
	};
	struct sim_node *node =
		sim_add_nodef(n->sim, "[global]\nlogAnnounceInterval 0\n%s%s%s",
			      common, roles[n->node_count], own);

	REQUIRE(node && (!n->keys || sim_set_keys(node, KEYS)));
	n->nodes[n->node_count++] = node;
}

static void add_link(struct network *n, int a, int port_a, int b, int port_b)
{
	n->links[n->link_count++] =
		sim_connect(n->nodes[a], port_a, n->nodes[b], port_b);
}

/* Two daemons compete for a card's timestamp slot, and one may starve. */
static void add_link_delay_services(struct network *n)
{
	n->may_fault = true;
	for (int i = MASTER; i <= SLAVE; i++)
		n->nodes[n->node_count++] =
			sim_add_daemon(n->nodes[i], LINK_DELAY_SERVICE);
}

static struct keyring *read_keys(void)
{
	struct complaints complaints = { 0 };
	struct log log = log_into(&complaints);

	return keyring_parse("keys", KEYS, strlen(KEYS), &log);
}

void network_build(struct network *n, struct reader *script)
{
	const struct topology *t =
		&topologies[pick(script, ARRAY_SIZE(topologies))];
	const char *extra = extras[pick(script, ARRAY_SIZE(extras))];
	bool one_step = strstr(t->everywhere, "onestep");
	bool common_p2p = strstr(t->everywhere, "COMMON_P2P");
	char common[1024];

	if (pick(script, 8) == 1 && !one_step && !common_p2p)
		n->keys = read_keys();
	n->logs_debug = strstr(extra, "logging_level 7");
	snprintf(common, sizeof(common), "%s%s%s", t->everywhere, extra,
		 n->keys ? SIGNED : "");
	add_node(n, common, t->master);
	add_node(n, common, t->slave);
	if (t->middle) {
		add_node(n, common, t->middle);
		add_link(n, MASTER, 0, MIDDLE, 0);
		add_link(n, MIDDLE, 1, SLAVE, 0);
	}
	for (int path = t->middle ? 1 : 0; path < t->paths; path++)
		add_link(n, MASTER, path, SLAVE, path);
	if (common_p2p)
		add_link_delay_services(n);
}
