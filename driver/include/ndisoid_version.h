/* The drivers' version, which is the package's. */
#pragma once

#define NDISOID_VERSION_MAJOR 0
#define NDISOID_VERSION_MINOR 2
#define NDISOID_VERSION_PATCH 0
