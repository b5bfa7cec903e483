-- Wireshark dissector for PTPsec's Meas and Meas_Fup, on Ethernet and UDP.
-- Wireshark's own PTP dissector still decodes the header and all other messages.

local is_first_copy, ptpsec = pcall(Proto, "ptpsec", "PTPsec")
if not is_first_copy then
	return
end

local PTP_VERSION, MEAS_VERSION = 2, 1
local MEAS, MEAS_FUP = 0x4, 0xe
local TYPE_NAMES = { [MEAS] = "Meas", [MEAS_FUP] = "Meas_Fup" }
local LENGTHS = { [MEAS] = 72, [MEAS_FUP] = 116 }
local HEADER_LENGTH, TLV_HEADER_LENGTH = 34, 4
local LENGTH_AT, VERSION_AT, FLAGS_AT, PATH_AT, ROUND_AT = 2, 54, 55, 56, 60
local ANSWER = 0x01
local AUTHENTICATION, AUTHENTICATION_HEAD = 0x8009, 6

local fields = {}

local function field(kind, name, label, ...)
	fields[#fields + 1] = ProtoField[kind]("ptpsec." .. name, label, ...)
	return fields[#fields]
end

local function flag(name, label, mask)
	return field("bool", "flags." .. name, label, 8, nil, mask)
end

-- Each row is an offset, a size and a field.
local COMMON = {
	{ 34, 6, field("uint64", "origin.seconds", "Sent at (seconds)") },
	{ 40, 4, field("uint32", "origin.nanoseconds", "Sent at (nanoseconds)") },
	{ 44, 8, field("uint64", "target.clock", "Target clock", base.HEX) },
	{ 52, 2, field("uint16", "target.port", "Target port") },
	{ VERSION_AT, 1, field("uint8", "version", "Version") },
	{ FLAGS_AT, 1, flag("answer", "Answer from the master", ANSWER) },
	{ FLAGS_AT, 1, flag("at_once", "Do not wait for a Delay_Req", 0x02) },
	{ FLAGS_AT, 1, flag("receipt_only", "Answer with a Meas_Fup alone", 0x04) },
	{ PATH_AT, 1, field("uint8", "path", "Path") },
	{ 58, 2, field("uint16", "delay_req_sequence", "sequenceId of the Delay_Req") },
	{ ROUND_AT, 4, field("uint32", "round", "Round") },
	{ 64, 8, field("uint64", "nonce", "Nonce", base.HEX) },
}

-- A slave's Meas_Fup has zeros here, to be as long as the answer.
local IN_ANSWER = {
	{ 72, 6, field("uint64", "receipt.seconds", "Request received at (seconds)") },
	{ 78, 4, field("uint32", "receipt.nanoseconds", "Request received at (nanoseconds)") },
	{ 82, 8, field("int64", "receipt.correction", "Request's correction (2^-16 ns)") },
	{ 90, 4, field("uint32", "uncertainty", "Uncertainty of the timestamps (ns)") },
	{ 94, 2, field("uint16", "slaves", "Slaves served") },
	{ 96, 2, field("int16", "utc_offset", "currentUtcOffset") },
	{ 99, 1, field("uint8", "priority1", "grandmasterPriority1") },
	{ 100, 1, field("uint8", "clock_class", "grandmasterClockClass") },
	{ 101, 1, field("uint8", "clock_accuracy", "grandmasterClockAccuracy", base.HEX) },
	{ 102, 2, field("uint16", "clock_variance", "grandmasterClockVariance") },
	{ 104, 1, field("uint8", "priority2", "grandmasterPriority2") },
	{ 105, 8, field("uint64", "grandmaster", "grandmasterIdentity", base.HEX) },
	{ 113, 2, field("uint16", "steps_removed", "stepsRemoved") },
	{ 115, 1, field("uint8", "time_source", "timeSource", base.HEX) },
}

local IN_AUTHENTICATION = {
	{ 0, 1, field("uint8", "auth.spp", "Security parameter pointer") },
	{ 2, 4, field("uint32", "auth.key_id", "Key ID") },
}

local message_type = field("uint8", "type", "Message", base.HEX, TYPE_NAMES, 0x0f)
local tlv_type = field("uint16", "tlv.type", "TLV", base.HEX)
local tlv_value = field("bytes", "tlv.value", "Value")
local icv = field("bytes", "auth.icv", "Integrity check value")
ptpsec.fields = fields

local malformed = ProtoExpert.new("ptpsec.malformed", "Malformed PTPsec message",
	expert.group.MALFORMED, expert.severity.ERROR)
local other_version = ProtoExpert.new("ptpsec.other_version", "Unknown version of Meas",
	expert.group.UNDECODED, expert.severity.WARN)
ptpsec.experts = { malformed, other_version }

local function add_rows(tree, bytes, rows)
	for _, row in ipairs(rows) do
		tree:add(row[3], bytes(row[1], row[2]))
	end
end

local function add_tlv(tree, header, value)
	local item = tree:add(tlv_type, header:range(0, 2))
	if not value then
		return
	end
	if header:range(0, 2):uint() == AUTHENTICATION and value:len() > AUTHENTICATION_HEAD then
		item:append_text(" (AUTHENTICATION)")
		add_rows(item, value, IN_AUTHENTICATION)
		item:add(icv, value:range(AUTHENTICATION_HEAD))
	else
		item:add(tlv_value, value)
	end
end

local function add_tlvs(tree, bytes, at, length)
	while at + TLV_HEADER_LENGTH <= length do
		local size = bytes(at + 2, 2):uint()
		local value_at = at + TLV_HEADER_LENGTH
		if value_at + size > length then
			break
		end
		add_tlv(tree, bytes(at, TLV_HEADER_LENGTH), size > 0 and bytes(value_at, size))
		at = value_at + size
	end
	if at < bytes(LENGTH_AT, 2):uint() then
		tree:add_proto_expert_info(malformed, "The TLVs do not fill messageLength")
	end
end

-- Returns the summary for the packet list.
local function add_body(tree, bytes, kind, length)
	if length > VERSION_AT and bytes(VERSION_AT, 1):uint() ~= MEAS_VERSION then
		tree:add_proto_expert_info(other_version)
		return "of version " .. bytes(VERSION_AT, 1):uint()
	end
	if length < LENGTHS[kind] then
		tree:add_proto_expert_info(malformed,
			string.format("Only %d of at least %d bytes", length, LENGTHS[kind]))
		return "cut short"
	end
	local is_answer = bytes(FLAGS_AT, 1):bitfield(7, 1) == ANSWER
	add_rows(tree, bytes, COMMON)
	if kind == MEAS_FUP and is_answer then
		add_rows(tree, bytes, IN_ANSWER)
	end
	add_tlvs(tree, bytes, LENGTHS[kind], length)
	return string.format("%s, path %d, round %.0f", is_answer and "answer" or "request",
		bytes(PATH_AT, 1):uint(), bytes(ROUND_AT, 4):uint())
end

local function dissect(bytes, packet, root)
	if bytes:len() < HEADER_LENGTH or bytes(1, 1):bitfield(4, 4) ~= PTP_VERSION then
		return
	end
	local kind = bytes(0, 1):bitfield(4, 4)
	if not TYPE_NAMES[kind] then
		return
	end
	local length = math.min(bytes(LENGTH_AT, 2):uint(), bytes:len())
	local tree = root:add(ptpsec, bytes(0, math.max(length, HEADER_LENGTH)))
	tree:add(message_type, bytes(0, 1))
	local summary = TYPE_NAMES[kind] .. " " .. add_body(tree, bytes, kind, length)
	tree:append_text(", " .. summary)
	packet.cols.protocol = "PTPsec"
	packet.cols.info = summary
end

local ethertypes, ports = DissectorTable.get("ethertype"), DissectorTable.get("udp.port")
local PTP_ETHERTYPE, EVENT_PORT, GENERAL_PORT = 0x88f7, 319, 320
local over_ethernet = ethertypes:get_dissector(PTP_ETHERTYPE)
local over_udp = ports:get_dissector(EVENT_PORT)

function ptpsec.dissector(bytes, packet, root)
	local builtin = packet.match_uint == PTP_ETHERTYPE and over_ethernet or over_udp
	-- It raises an error on a short packet, which it has marked as such.
	pcall(builtin.call, builtin, bytes, packet, root)
	dissect(bytes, packet, root)
	return bytes:len()
end

ethertypes:add(PTP_ETHERTYPE, ptpsec)
ports:add(EVENT_PORT, ptpsec)
ports:add(GENERAL_PORT, ptpsec)
