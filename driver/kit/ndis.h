/* NDIS 6.80, for miniports and protocols alike. */
#pragma once

#include "wdm.h"
#include "kit_ndis_attributes.h"
#include "kit_ndis_miniport.h"
#include "kit_ndis_oids.h"
#include "kit_ndis_protocol.h"
