/* What a handle may send. These tables are the only place that decides. */
#include "control_private.h"
#include "ndisoid_lab.h"

#define GFT_STATISTICS 0x0001040B
#define NDK_STATISTICS 0xFC040202

typedef enum TIER {
    Always,
    Unsafe,     /* needs an unsafe handle, except on the virtual adapter */
    Deliberate, /* needs an unsafe handle on any adapter */
    Broadband,  /* Unsafe on a mobile broadband adapter, Never elsewhere */
    Never,
} TIER;

typedef struct RULE {
    NDIS_OID First;
    NDIS_OID Last;
    TIER Query;
    TIER Set;
    TIER Method;
} RULE;

/*
 * Never covers buffers with kernel pointers or handles, state that Windows owns, and requests that must not fail.
 * Where such an OID only acts, it is barred as a query too, because many miniports ignore the request's type.
 * Sorted, without overlaps. Numbers stand for names, many of which NDIS 6.80 does not have.
 */
static const RULE Rules[] = {
    {0x0001010E, 0x0001010F, Always, Always, Unsafe},     /* GEN_CURRENT_PACKET_FILTER, GEN_CURRENT_LOOKAHEAD */
    {0x00010204, 0x00010204, Always, Deliberate, Unsafe}, /* GEN_RECEIVE_SCALE_PARAMETERS, which NDIS interprets */
    {0x00010208, 0x00010209, Always, Always, Unsafe},     /* GEN_LINK_PARAMETERS, GEN_INTERRUPT_MODERATION */
    {0x0001020A, 0x0001020C, Never, Never, Never},        /* GEN_NDIS_RESERVED_3 to GEN_NDIS_RESERVED_5 */
    {0x00010212, 0x00010212, Never, Never, Never},        /* GEN_NDIS_RESERVED_6 */
    {0x0001021D, 0x0001021D, Never, Never, Never},        /* GEN_MINIPORT_RESTART_ATTRIBUTES */
    {0x0001021E, 0x0001021E, Never, Never, Never},        /* GEN_HD_SPLIT_PARAMETERS */
    {0x00010221, 0x00010222, Always, Never, Never},       /* RECEIVE_FILTER_HARDWARE_CAPABILITIES, _GLOBAL_PARAMETERS */
    {0x00010223, 0x00010224, Never, Never, Never},        /* RECEIVE_FILTER_ALLOCATE_QUEUE, _FREE_QUEUE */
    {0x00010225, 0x00010226, Always, Never, Always},      /* RECEIVE_FILTER_ENUM_QUEUES, _QUEUE_PARAMETERS */
    {0x00010227, 0x00010228, Never, Never, Never},        /* RECEIVE_FILTER_SET_FILTER, _CLEAR_FILTER */
    {0x00010229, 0x0001022A, Always, Never, Always},      /* RECEIVE_FILTER_ENUM_FILTERS, _PARAMETERS */
    {0x0001022B, 0x0001022B, Never, Never, Never},        /* RECEIVE_FILTER_QUEUE_ALLOCATION_COMPLETE */
    {0x0001022D, 0x0001022F, Always, Never, Never},       /* receive filter and NIC switch capabilities */
    {0x00010230, 0x00010234, Never, Never, Never},        /* RECEIVE_FILTER_MOVE_FILTER, VLAN_RESERVED* */
    {0x00010237, 0x00010237, Never, Never, Never},        /* NIC_SWITCH_CREATE_SWITCH */
    {0x00010238, 0x00010238, Always, Never, Always},      /* NIC_SWITCH_PARAMETERS */
    {0x00010239, 0x00010239, Never, Never, Never},        /* NIC_SWITCH_DELETE_SWITCH */
    {0x00010240, 0x00010240, Always, Never, Never},       /* NIC_SWITCH_ENUM_SWITCHES */
    {0x00010241, 0x00010241, Never, Never, Never},        /* NIC_SWITCH_CREATE_VPORT */
    {0x00010242, 0x00010243, Always, Never, Always},      /* NIC_SWITCH_VPORT_PARAMETERS, _ENUM_VPORTS */
    {0x00010244, 0x00010246, Never, Never, Never},        /* NIC_SWITCH_DELETE_VPORT, _ALLOCATE_VF, _FREE_VF */
    {0x00010247, 0x00010248, Always, Never, Always},      /* NIC_SWITCH_VF_PARAMETERS, _ENUM_VFS */
    {0x00010249, 0x00010250, Always, Never, Never},       /* SR-IOV capabilities */
    {0x00010251, 0x00010251, Never, Never, Unsafe},       /* SRIOV_READ_VF_CONFIG_SPACE, whose offsets a PF trusts */
    {0x00010252, 0x00010252, Never, Never, Never},        /* SRIOV_WRITE_VF_CONFIG_SPACE */
    {0x00010253, 0x00010253, Never, Never, Unsafe},       /* SRIOV_READ_VF_CONFIG_BLOCK */
    {0x00010254, 0x00010256, Never, Never, Never},        /* SRIOV_WRITE_VF_CONFIG_BLOCK, a VF's reset and power */
    {0x00010257, 0x00010257, Always, Never, Always},      /* SRIOV_VF_VENDOR_DEVICE_ID */
    {0x00010258, 0x00010258, Always, Never, Never},       /* SRIOV_PROBED_BARS */
    {0x00010259, 0x00010259, Never, Never, Never},        /* SRIOV_BAR_RESOURCES */
    {0x00010260, 0x00010262, Always, Never, Never},       /* SRIOV_PF_LUID, _CONFIG_STATE, _VF_SERIAL_NUMBER */
    {0x00010263, 0x00010274, Never, Never, Never},        /* SWITCH_* properties and requests, two of SRIOV_* */
    {0x00010275, 0x00010277, Always, Never, Never},       /* SWITCH_PARAMETERS, _PORT_ARRAY, _NIC_ARRAY */
    {0x00010278, 0x0001027F, Never, Never, Never},        /* the life of a switch's ports and NICs */
    {0x00010290, 0x0001029A, Never, Never, Never},        /* SWITCH_NIC_SAVE and the rest of SWITCH_* */
    {0x000102D1, 0x000102D1, Never, Never, Never},        /* GEN_PACKET_MONITOR */
    {0x00010401, 0x00010403, Always, Never, Never},       /* GFT capabilities, GFT_GLOBAL_PARAMETERS */
    {0x00010404, 0x00010405, Never, Never, Never},        /* GFT_CREATE_TABLE, _DELETE_TABLE */
    {0x00010406, 0x00010406, Always, Never, Never},       /* GFT_ENUM_TABLES */
    {0x00010407, 0x0001040A, Never, Never, Never},        /* GFT counters, which are mapped by kernel pointers */
    {0x0001040B, 0x0001040B, Always, Never, Never},       /* GFT_STATISTICS */
    {0x0001040C, 0x00010414, Never, Never, Never},        /* GFT flow entries and new profiles */
    {0x00010415, 0x00010415, Always, Never, Never},       /* GFT_ENUM_PROFILES */
    {0x00010416, 0x00010419, Never, Never, Never},        /* GFT_DELETE_PROFILE to GFT_DELETE_LOGICAL_VPORT */
    {0x0001041A, 0x0001041A, Always, Never, Never},       /* GFT_ENUM_LOGICAL_VPORTS */
    {0x00010501, 0x00010502, Never, Never, Never},        /* PD_OPEN_PROVIDER, PD_CLOSE_PROVIDER */
    {0x00010503, 0x00010503, Always, Unsafe, Always},     /* PD_QUERY_CURRENT_CONFIG */
    {0x00010603, 0x00010605, Never, Never, Never},        /* QOS_OFFLOAD_CREATE_SQ, _DELETE_SQ, _UPDATE_SQ */
    {0x00010606, 0x00010607, Always, Never, Always},      /* QOS_OFFLOAD_ENUM_SQS, _SQ_STATS */
    {0x00020217, 0x00020218, Never, Never, Never},        /* GEN_NDIS_RESERVED_1, GEN_NDIS_RESERVED_2 */
    {0x0002021E, 0x0002021E, Never, Never, Never},        /* GEN_NDIS_RESERVED_7 */
    {0x00020222, 0x00020222, Always, Never, Never},       /* KDNET_ENUMERATE_PFS */
    {0x00020223, 0x00020224, Never, Never, Never},        /* KDNET_ADD_PF, KDNET_REMOVE_PF */
    {0x00020225, 0x00020225, Always, Never, Always},      /* KDNET_QUERY_PF_INFORMATION */
    {0x01010103, 0x01010103, Always, Always, Unsafe},     /* 802_3_MULTICAST_LIST */
    {0x0101010A, 0x0101010A, Always, Never, Never},       /* OFFLOAD_ENCAPSULATION */
    {0x01010208, 0x01010209, Never, Never, Never},  /* deleting one address must not fail, so adding has no undo */
    {0x04000000, 0x04FFFFFF, Never, Never, Never},  /* WAN_* */
    {0x07000000, 0x07FFFFFF, Never, Never, Never},  /* TAPI_* */
    {0x0D010300, 0x0D01FFFF, Always, Never, Never}, /* DOT11_* */
    {0x0E010000, 0x0E010178, Always, Broadband, Broadband}, /* WWAN_*, which shares numbers with DOT11_* */
    {0x0E010179, 0x0E010179, Always, Broadband, Always},    /* DOT11_ENUM_BSS_LIST */
    {0x0E01017A, 0x0E01FFFF, Always, Broadband, Broadband},
    {0x0E020000, 0x0E0FFFFF, Always, Never, Never},   /* DOT11_* */
    {0x0F010106, 0x0F010107, Never, Never, Never},    /* TUNNEL_INTERFACE_* */
    {0xE4400000, 0xE440FFFF, Never, Never, Never},    /* WDI_* */
    {0xFA000000, 0xFBFFFFFF, Never, Never, Never},    /* XBOX_ACC_RESERVED0, QOS_RESERVED* */
    {0xFC010202, 0xFC010203, Never, Never, Never},    /* TCP_TASK_IPSEC_ADD_SA, _DELETE_SA */
    {0xFC010205, 0xFC010206, Never, Never, Never},    /* TCP_TASK_IPSEC_ADD_UDPESP_SA, _DELETE_UDPESP_SA */
    {0xFC01020C, 0xFC01020C, Always, Always, Unsafe}, /* TCP_OFFLOAD_PARAMETERS */
    {0xFC030202, 0xFC030205, Never, Never, Never},    /* TCP_TASK_IPSEC_OFFLOAD_V2_* */
    {0xFC040201, 0xFC040201, Never, Never, Never},    /* NDK_SET_STATE */
    {0xFC050003, 0xFC050003, Never, Never, Never},    /* QOS_PARAMETERS */
    {0xFC050004, 0xFC050005, Always, Never, Always},  /* QOS_OPERATIONAL_PARAMETERS, QOS_REMOTE_PARAMETERS */
    {0xFD010100, 0xFD010100, Always, Never, Never},   /* PNP_CAPABILITIES */
    {0xFD010101, 0xFD010104, Never, Never, Never},    /* PNP_SET_POWER, _QUERY_POWER, wake patterns */
    {0xFD010105, 0xFD010109, Always, Never, Never},   /* PNP_WAKE_UP_PATTERN_LIST to PM_PARAMETERS */
    {0xFD01010A, 0xFD01010B, Never, Never, Never},    /* PM_ADD_WOL_PATTERN, PM_REMOVE_WOL_PATTERN */
    {0xFD01010C, 0xFD01010C, Always, Never, Never},   /* PM_WOL_PATTERN_LIST */
    {0xFD01010D, 0xFD01010D, Never, Never, Never},    /* PM_ADD_PROTOCOL_OFFLOAD */
    {0xFD01010E, 0xFD01010E, Always, Never, Always},  /* PM_GET_PROTOCOL_OFFLOAD */
    {0xFD01010F, 0xFD01010F, Never, Never, Never},    /* PM_REMOVE_PROTOCOL_OFFLOAD */
    {0xFD010110, 0xFD010110, Always, Never, Never},   /* PM_PROTOCOL_OFFLOAD_LIST */
    {0xFD010111, 0xFD010111, Never, Never, Never},    /* PM_RESERVED_1 */
    {0xFD020200, 0xFD020201, Always, Never, Never},   /* PNP_WAKE_UP_OK, PNP_WAKE_UP_ERROR */
    {0xFE000000, 0xFEFFFFFF, Never, Never, Never},    /* CO_* */
    {OID_LAB_INJECT_UNSAFE, OID_LAB_INJECT_UNSAFE, Always, Deliberate, Unsafe},
};

static const RULE Unlisted = {0, 0, Always, Unsafe, Unsafe};

/*
 * Queries that need an unsafe handle on another vendor's adapter: those that act, and those of an OID that only acts,
 * which a miniport that ignores the request's type would carry out.
 */
static const struct {
    NDIS_OID First;
    NDIS_OID Last;
} ActingQueries[] = {
    {0x00010112, 0x00010112}, /* GEN_PROTOCOL_OPTIONS */
    {0x00010118, 0x00010119}, /* GEN_NETWORK_LAYER_ADDRESSES, GEN_TRANSPORT_HEADER_OFFSET */
    {0x0001020F, 0x0001020F}, /* GEN_PORT_AUTHENTICATION_PARAMETERS */
    {0x0001021A, 0x0001021B}, /* GEN_MACHINE_NAME, GEN_RNDIS_CONFIG_PARAMETER */
    {0x00010261, 0x00010261}, /* SRIOV_CONFIG_STATE */
    {0x000102C0, 0x000102C0}, /* GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES */
    {0x03030277, 0x03030278}, /* FDDI_SMT_STATION_ACTION, FDDI_PORT_ACTION */
    {0x08010203, 0x08010204}, /* ATM_ACQUIRE_ACCESS_NET_RESOURCES, _RELEASE_ACCESS_NET_RESOURCES */
    {0x0801020B, 0x0801020E}, /* ATM_CALL_PROCEEDING to ATM_CALL_NOTIFY */
    {0x0A01020A, 0x0A01020F}, /* IRDA_RESERVED* */
    {0x0D010113, 0x0D010115}, /* 802_11_ADD_WEP, _REMOVE_WEP, _DISASSOCIATE */
    {0x0D01011A, 0x0D01011A}, /* 802_11_BSSID_LIST_SCAN */
    {0x0D01011C, 0x0D01011E}, /* 802_11_RELOAD_DEFAULTS, _ADD_KEY, _REMOVE_KEY */
    {0x0D010120, 0x0D010120}, /* 802_11_TEST */
    {0x0D010302, 0x0D010305}, /* the offload and upload of WEP keys */
    {0x0D01030B, 0x0D01030B}, /* DOT11_SCAN_REQUEST */
    {0x0D01030D, 0x0D010310}, /* DOT11_JOIN_REQUEST, _START_REQUEST, _UPDATE_IE, _RESET_REQUEST */
    {0x0D010359, 0x0D010359}, /* DOT11_WPA_TSC, which takes a key's handle */
    {0x0D01035C, 0x0D01035D}, /* DOT11_NIC_SPECIFIC_EXTENSION, _AP_JOIN_REQUEST */
    {0x0D010369, 0x0D010369}, /* DOT11_WME_UPDATE_IE */
    {0x0E010108, 0x0E010108}, /* WWAN_VISIBLE_PROVIDERS, which scans */
    {0x0E01010E, 0x0E01010E}, /* WWAN_SERVICE_ACTIVATION */
    {0x0E010110, 0x0E010112}, /* WWAN_SMS_READ, after which a message is no longer new, _SEND, _DELETE */
    {0x0E010114, 0x0E010115}, /* WWAN_VENDOR_SPECIFIC, _AUTH_CHALLENGE */
    {0x0E010117, 0x0E010119}, /* WWAN_SUBSCRIBE_DEVICE_SERVICE_EVENTS, _DEVICE_SERVICE_COMMAND, _USSD */
    {0x0E010123, 0x0E010124}, /* WWAN_DEVICE_SERVICE_SESSION, _SESSION_WRITE */
    {0x0E010126, 0x0E010127}, /* WWAN_CREATE_MAC, _DELETE_MAC */
    {0x0E010129, 0x0E01012A}, /* WWAN_UICC_ACCESS_BINARY, _RECORD, which can try a PIN */
    {0x0E01012C, 0x0E01012C}, /* WWAN_MBIM_VERSION, which negotiates */
    {0x0E010137, 0x0E010138}, /* WWAN_NETWORK_IDLE_HINT, _PRESHUTDOWN */
    {0x0E01013A, 0x0E01013C}, /* WWAN_UICC_OPEN_CHANNEL, _CLOSE_CHANNEL, _APDU */
    {0x0E010147, 0x0E010147}, /* WWAN_DEVICE_RESET */
    {0x0E010168, 0x0E010175}, /* DOT11_SET_* */
    {0x0E01017A, 0x0E01017A}, /* DOT11_FLUSH_BSS_LIST */
    {0x0E010181, 0x0E010181}, /* DOT11_CONNECT_REQUEST */
    {0x0E01018B, 0x0E01018C}, /* DOT11_CIPHER_DEFAULT_KEY, _CIPHER_KEY_MAPPING_KEY */
    {0x0E01018E, 0x0E01018E}, /* DOT11_DISCONNECT_REQUEST */
    {0x0E01019F, 0x0E01019F}, /* DOT11_ASSOCIATION_PARAMS */
    {0x0E01029A, 0x0E01029A}, /* DOT11_PORT_STATE_NOTIFICATION */
    {0x0E030102, 0x0E030102}, /* DOT11_START_AP_REQUEST */
    {0x0E030105, 0x0E030106}, /* DOT11_DISASSOCIATE_PEER_REQUEST, _INCOMING_ASSOCIATION_DECISION */
    {0x0E040101, 0x0E040102}, /* DOT11_CREATE_MAC, _DELETE_MAC */
    {0x0E050105, 0x0E050105}, /* DOT11_WFD_DISCOVER_REQUEST */
    {0x0E050109, 0x0E050112}, /* DOT11_WFD_FLUSH_DEVICE_LIST, _SEND_*, _GET_DIALOG_TOKEN, _STOP_DISCOVERY */
    {0x0E060101, 0x0E060106}, /* starting, joining and leaving a Wi-Fi Direct group */
    {0x0E070103, 0x0E070103}, /* DOT11_OFFLOAD_NETWORK_LIST */
    {0x0E080201, 0x0E080201}, /* DOT11_MANUFACTURING_TEST */
    {0xFC010211, 0xFC010212}, /* FFP_FLUSH, FFP_CONTROL */
};

_IRQL_requires_max_(DISPATCH_LEVEL)
static const RULE *FindRule(_In_ NDIS_OID Oid)
{
    ULONG Low = 0;
    ULONG High = RTL_NUMBER_OF(Rules);

    while (Low < High) {
        ULONG Middle = (Low + High) / 2;
        if (Oid < Rules[Middle].First)
            High = Middle;
        else if (Oid > Rules[Middle].Last)
            Low = Middle + 1;
        else
            return &Rules[Middle];
    }
    return &Unlisted;
}

_IRQL_requires_max_(DISPATCH_LEVEL)
static BOOLEAN QueryActs(_In_ NDIS_OID Oid)
{
    for (ULONG Index = 0; Index < RTL_NUMBER_OF(ActingQueries); Index++) {
        if (Oid >= ActingQueries[Index].First && Oid <= ActingQueries[Index].Last)
            return TRUE;
    }
    return FALSE;
}

/*
 * Off the regular path a handler runs at DISPATCH_LEVEL and beside any other, which a driver expects only for the OIDs
 * that Microsoft documents there. The rest of those are never sent. Any IRQL.
 */
static BOOLEAN PathIsDocumented(_In_ const NDISOID_REQUEST *Request)
{
    if (Request->Path == NDISOID_PATH_SYNCHRONOUS)
        return Request->Oid == OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES;
    if (Request->Path == NDISOID_PATH_DIRECT)
        return Request->Oid == NDK_STATISTICS || Request->Oid == GFT_STATISTICS;
    return TRUE;
}

/* Why a request that its tier allows still needs an unsafe handle on another vendor's adapter, or zero. */
_IRQL_requires_max_(DISPATCH_LEVEL)
static UCHAR FindHazard(_In_ const NDISOID_REQUEST *Request)
{
    BOOLEAN IsQuery = Request->Type == NDISOID_TYPE_QUERY || Request->Type == NDISOID_TYPE_STATISTICS;

    if (IsQuery && QueryActs(Request->Oid))
        return NDISOID_REPLY_ACTS;
    if (!PathIsDocumented(Request))
        return NDISOID_REPLY_WRONG_PATH;
    /* NetAdapterCx asserts this length, in release builds too. */
    if (IsQuery && Request->Oid == OID_GEN_INTERRUPT_MODERATION &&
        Request->OutputLength < NDIS_SIZEOF_INTERRUPT_MODERATION_PARAMETERS_REVISION_1)
        return NDISOID_REPLY_TOO_SHORT;
    return 0;
}

_Use_decl_annotations_
VOID PolicyJudge(NDISOID_REQUEST *Request, const NDISOID_ADAPTER *Adapter, BOOLEAN UnsafeHandle)
{
    BOOLEAN IsVirtual = (Adapter->Flags & NDISOID_ADAPTER_VIRTUAL) != 0;
    const RULE *Rule = FindRule(Request->Oid);
    NDISOID_REPLY *Reply = &Request->Reply;
    TIER Tier = Rule->Query;

    if (Request->Type == NDISOID_TYPE_SET)
        Tier = Rule->Set;
    else if (Request->Type == NDISOID_TYPE_METHOD)
        Tier = Rule->Method;
    if (Tier == Broadband)
        Tier = Adapter->Medium == NdisMediumWirelessWan || Adapter->Medium == NdisMediumIP ? Unsafe : Never;

    if (Tier == Never) {
        Reply->Outcome = NDISOID_OUTCOME_FORBIDDEN;
    } else if (!UnsafeHandle) {
        if (Tier == Always && !IsVirtual)
            Reply->Flags = FindHazard(Request);
        if (Reply->Flags != 0 || Tier == Deliberate || (Tier == Unsafe && !IsVirtual))
            Reply->Outcome = NDISOID_OUTCOME_UNSAFE;
    }
}
