// The addon's exports, which lib/ioctl/addon.ts describes.
#include <napi.h>

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

#include "binary/exports.h"
#include "completions.h"
#include "setup/setup.h"
#include "starter.h"
#include "windows/interfaces.h"

namespace ndisoid
{
namespace
{

// Node unloads an addon with the last worker that used it, but the threads that finish IOCTLs run this code.
void StayLoaded()
{
    static const char inThisModule = 0;
#ifdef _WIN32
    HMODULE module = nullptr;
    GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, &inThisModule, &module);
#else
    Dl_info module;
    if (dladdr(&inThisModule, &module))
        dlopen(module.dli_fname, RTLD_LAZY | RTLD_NODELETE);
#endif
}

} // namespace

class Addon : public Napi::Addon<Addon>
{
public:
    Addon(Napi::Env env, Napi::Object exports) : completions_(Completions::Create(env)), starter_(Starter::Create(env))
    {
        StayLoaded();
        if (!completions_ || !starter_)
            throw Napi::Error::New(env, "The addon cannot start in this environment");
        DefineAddon(exports, {InstanceMethod("openSimulated", &Addon::OpenSimulated)});
#ifdef NDIS_OID_RUNS_BINARIES
        DefineAddon(exports, {InstanceMethod("startHost", &Addon::StartBinaryHost)});
#endif
#ifdef _WIN32
        DefineAddon(exports, {InstanceMethod("openWindows", &Addon::OpenWindows)});
        exports.Set("listInterfaces", Napi::Function::New<ListInterfaces>(env));
        exports.Set("setup", Napi::Function::New(env, SetupExports));
#endif
    }

private:
    Napi::Value DeviceOrError(Napi::Env env, Handle device, uint32_t error)
    {
        if (!device)
            return Napi::Number::New(env, error);
        return {env, WrapDevice(env, std::move(device), completions_, starter_)};
    }

    Napi::Value OpenSimulated(const Napi::CallbackInfo &info)
    {
        uint32_t error = 0;
        Handle device = OpenSimulatedDevice(info[0].As<Napi::String>(), info[1].As<Napi::Number>(), error);
        return DeviceOrError(info.Env(), std::move(device), error);
    }

#ifdef NDIS_OID_RUNS_BINARIES
    Napi::Value StartBinaryHost(const Napi::CallbackInfo &info) { return StartHost(info, completions_, starter_); }
#endif

#ifdef _WIN32
    Napi::Value OpenWindows(const Napi::CallbackInfo &info)
    {
        uint32_t error = 0;
        Handle device = OpenWindowsDevice(info[0].As<Napi::String>(), info[1].As<Napi::Boolean>(), error);
        return DeviceOrError(info.Env(), std::move(device), error);
    }
#endif

    std::shared_ptr<Completions> completions_;
    std::shared_ptr<Starter> starter_;
};

} // namespace ndisoid

using ndisoid::Addon;
NODE_API_ADDON(Addon)
