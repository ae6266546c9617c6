// A slot is long-lived memory that script and addon share, and the one IOCTL that may be using it.
#pragma once

#include <node_api.h>

#include "device.h"

namespace ndisoid
{

class Completions;
class Starter;

// The start of a slot's memory. The payload follows, and the input is at its start.
struct SlotHeader {
    uint32_t code;
    uint32_t inputLength;
    uint32_t outputOffset; // within the payload
    uint32_t outputLength;
    uint32_t error; // ERROR_IO_PENDING until script has been told that the IOCTL finished
    uint32_t returned;
    uint32_t reserved[2];
};

// An open device, shared by its slots. Closing it resets the pointer.
using Handle = std::unique_ptr<Device>;

// The addon owns the memory, so nothing that script does to its view of it can pull it from under a device.
struct Slot : Operation, std::enable_shared_from_this<Slot> {
    std::shared_ptr<Handle> handle;
    Device *device = nullptr; // while the handle is open; a request need not wait for two more loads
    std::shared_ptr<Completions> completions;
    std::shared_ptr<unsigned char> memory;
    uint32_t payloadSize = 0;
    bool inFlight = false;
    napi_ref callback = nullptr;
    bool done = false; // guarded by the lock of completions

    SlotHeader &Header() const { return *reinterpret_cast<SlotHeader *>(memory.get()); }

    void PublishResult() const
    {
        Header().error = error;
        Header().returned = returned;
    }
};

// Sends the IOCTL that the slot's header describes.
napi_value StartSlot(napi_env env, Slot &slot);

// The object that lib/ioctl/addon.ts calls NativeDevice.
napi_value WrapDevice(napi_env env, Handle device, std::shared_ptr<Completions> completions,
                      std::shared_ptr<Starter> starter);

} // namespace ndisoid
