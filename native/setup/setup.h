// The system calls behind doctor, install, uninstall and properties. They block and decide nothing: those that can
// hang run in a process of their own, under a deadline. lib/ioctl/native-setup.ts describes each.
#pragma once

#include <napi.h>

namespace ndisoid
{

// Makes the object of them, which most processes never need.
Napi::Object SetupExports(const Napi::CallbackInfo &info);

} // namespace ndisoid
