// The object that lib/binary/host.ts calls NativeHost.
#pragma once

#include <napi.h>

#include "../slot.h"

namespace ndisoid
{

// Takes a HOST_IMAGE in a Buffer, and the milliseconds after which a call is a hang.
Napi::Value StartHost(const Napi::CallbackInfo &info, std::shared_ptr<Completions> completions,
                      std::shared_ptr<Starter> starter);

} // namespace ndisoid
