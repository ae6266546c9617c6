#pragma once

#include <napi.h>

namespace ndisoid
{

// The rows of the IP Helper interface table, as lib/ioctl/addon.ts describes them, or a Win32 error.
Napi::Value ListInterfaces(const Napi::CallbackInfo &info);

} // namespace ndisoid
