#include "setup.h"

#include "call.h"

namespace ndisoid::setup
{

void *Procedure(const char *dll, const char *name)
{
    HMODULE module = LoadLibraryExA(dll, nullptr, LOAD_LIBRARY_SEARCH_SYSTEM32);
    Check(dll, module != nullptr);
    FARPROC procedure = GetProcAddress(module, name);
    Check(name, procedure != nullptr);
    return reinterpret_cast<void *>(procedure);
}

std::wstring ToWide(Napi::Value text)
{
    const std::u16string units = text.As<Napi::String>().Utf16Value();
    return {units.begin(), units.end()};
}

Napi::String FromWide(Napi::Env env, const wchar_t *text)
{
    return Napi::String::New(env, std::u16string(text, text + wcslen(text)));
}

Bytes::Bytes(Napi::Value buffer)
{
    const auto bytes = buffer.As<Napi::Buffer<BYTE>>();
    data = bytes.Data();
    size = static_cast<DWORD>(bytes.Length());
}

static Napi::Value Invoke(Wrapper wrapper, Arguments args)
{
    try {
        return wrapper(args);
    } catch (const Failure &failure) {
        Napi::Error error = Napi::Error::New(args.Env(), std::string(failure.call) + " failed");
        error.Set("win32Error", static_cast<double>(failure.win32Error));
        throw error;
    }
}

} // namespace ndisoid::setup

Napi::Object ndisoid::SetupExports(const Napi::CallbackInfo &info)
{
    using namespace setup;
    const Napi::Env env = info.Env();
    Napi::Object exports = Napi::Object::New(env);
    for (const Wrappers &group : {CatalogWrappers(), CertificateWrappers(), DeviceWrappers(), MachineWrappers(),
                                  PropertyWrappers(), ProtocolWrappers(), ServiceWrappers(), SigningWrappers()}) {
        for (const auto &entry : group) {
            const auto call = [wrapper = entry.second](Arguments args) { return Invoke(wrapper, args); };
            exports.Set(entry.first, Napi::Function::New(env, call, entry.first));
        }
    }
    return exports;
}
