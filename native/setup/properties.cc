// An adapter's driver key, which holds its advanced properties, and its restart.
#include "device_set.h"

#include <optional>
#include <type_traits>

namespace ndisoid::setup
{
namespace
{

struct CloseKey {
    void operator()(HKEY key) const { RegCloseKey(key); }
};
using Key = std::unique_ptr<std::remove_pointer_t<HKEY>, CloseKey>;

// The registry's own limit on the name of a value. That of a key is shorter.
constexpr DWORD kMaxName = 16384;
// No property is this long. Drivers keep firmware tables and the like in the same key.
constexpr DWORD kMaxData = 8192;

void CheckStatus(const char *call, LSTATUS status)
{
    if (status != ERROR_SUCCESS)
        Fail(call, static_cast<DWORD>(status));
}

struct Adapter {
    DeviceSet set;
    SP_DEVINFO_DATA device;

    // Empty on failure, with the reason in GetLastError.
    Key OpenKey(REGSAM access)
    {
        HKEY key = FROM(setupapi, SetupDiOpenDevRegKey)(set.get(), &device, DICS_FLAG_GLOBAL, 0, DIREG_DRV, access);
        return Key(key == INVALID_HANDLE_VALUE ? nullptr : key);
    }
};

// Present or not, so that the values of one that has failed can be put back.
std::optional<Adapter> FindAdapter(Napi::Value interfaceGuid)
{
    const std::wstring wanted = ToWide(interfaceGuid);
    const auto next = FROM(setupapi, SetupDiEnumDeviceInfo);
    Adapter adapter{Own("SetupDiGetClassDevs", FROM(setupapi, SetupDiGetClassDevsW)(&kNetClass, nullptr, nullptr, 0)),
                    NoDevice()};
    for (DWORD index = 0; next(adapter.set.get(), index, &adapter.device); index++) {
        const Key key = adapter.OpenKey(KEY_QUERY_VALUE);
        wchar_t guid[64];
        DWORD size = sizeof guid;
        if (key &&
            RegGetValueW(key.get(), nullptr, L"NetCfgInstanceId", RRF_RT_REG_SZ, nullptr, guid, &size) ==
                ERROR_SUCCESS &&
            _wcsicmp(guid, wanted.c_str()) == 0)
            return adapter;
    }
    Check("SetupDiEnumDeviceInfo", GetLastError() == ERROR_NO_MORE_ITEMS);
    return std::nullopt;
}

void AddValues(Napi::Array rows, HKEY key, const std::wstring &path)
{
    const Napi::Env env = rows.Env();
    std::vector<wchar_t> name(kMaxName);
    std::vector<BYTE> data(kMaxData);
    for (DWORD index = 0;; index++) {
        DWORD length = kMaxName;
        DWORD size = kMaxData;
        DWORD type = 0;
        const LSTATUS status = RegEnumValueW(key, index, name.data(), &length, nullptr, &type, data.data(), &size);
        if (status == ERROR_NO_MORE_ITEMS)
            return;
        if (status == ERROR_MORE_DATA)
            continue;
        CheckStatus("RegEnumValue", status);
        Napi::Object row = Napi::Object::New(env);
        row.Set("key", FromWide(env, path.c_str()));
        row.Set("name", FromWide(env, name.data()));
        row.Set("type", static_cast<double>(type));
        row.Set("data", Napi::Buffer<BYTE>::Copy(env, data.data(), size));
        rows.Set(rows.Length(), row);
    }
}

// Empty if there is no such key.
Key OpenBelow(HKEY root, const std::wstring &path)
{
    HKEY key = nullptr;
    const LSTATUS status = RegOpenKeyExW(root, path.c_str(), 0, KEY_READ, &key);
    if (status == ERROR_FILE_NOT_FOUND)
        return nullptr;
    CheckStatus("RegOpenKeyEx", status);
    return Key(key);
}

void AddParams(Napi::Array rows, HKEY root)
{
    const std::wstring paramsPath = L"Ndi\\Params";
    const Key params = OpenBelow(root, paramsPath);
    std::vector<wchar_t> name(kMaxName);
    for (DWORD index = 0; params; index++) {
        DWORD length = kMaxName;
        const LSTATUS status =
            RegEnumKeyExW(params.get(), index, name.data(), &length, nullptr, nullptr, nullptr, nullptr);
        if (status == ERROR_NO_MORE_ITEMS)
            return;
        CheckStatus("RegEnumKeyEx", status);
        const std::wstring keyword = paramsPath + L'\\' + name.data();
        for (const std::wstring &path : {keyword, keyword + L"\\Enum"}) {
            if (const Key key = OpenBelow(root, path))
                AddValues(rows, key.get(), path);
        }
    }
}

Napi::Value ReadAdapterKey(Arguments args)
{
    std::optional<Adapter> adapter = FindAdapter(args[0]);
    if (!adapter)
        return {};
    const Key key = adapter->OpenKey(KEY_READ);
    Check("SetupDiOpenDevRegKey", key != nullptr);
    const Napi::Array rows = Napi::Array::New(args.Env());
    AddValues(rows, key.get(), L"");
    AddParams(rows, key.get());
    Napi::Object result = Napi::Object::New(args.Env());
    result.Set("hardwareId", FromWide(args.Env(), HardwareId(adapter->set.get(), adapter->device).c_str()));
    result.Set("values", rows);
    return result;
}

Napi::Value WriteAdapterValue(Arguments args)
{
    std::optional<Adapter> adapter = FindAdapter(args[0]);
    if (!adapter)
        return Napi::Boolean::New(args.Env(), false);
    const std::wstring name = ToWide(args[1]);
    const Key key = adapter->OpenKey(KEY_SET_VALUE);
    Check("SetupDiOpenDevRegKey", key != nullptr);
    if (args[2].IsUndefined()) {
        const LSTATUS status = RegDeleteValueW(key.get(), name.c_str());
        CheckStatus("RegDeleteValue", status == ERROR_FILE_NOT_FOUND ? ERROR_SUCCESS : status);
    } else {
        const auto value = args[2].As<Napi::Object>();
        const DWORD type = value.Get("type").As<Napi::Number>().Uint32Value();
        const Bytes bytes(value.Get("data"));
        CheckStatus("RegSetValueEx", RegSetValueExW(key.get(), name.c_str(), 0, type, bytes.data, bytes.size));
    }
    // The driver may stop the machine next, and then a value that was put back must not be lost.
    RegFlushKey(key.get());
    return Napi::Boolean::New(args.Env(), true);
}

// Returns when Plug and Play has stopped the device and started it again, or has given up.
Napi::Value RestartAdapter(Arguments args)
{
    ForbidDialogs();
    std::optional<Adapter> adapter = FindAdapter(args[0]);
    if (!adapter)
        Fail("Finding the device", ERROR_NOT_FOUND);
    HDEVINFO set = adapter->set.get();
    SP_PROPCHANGE_PARAMS change{
        {sizeof(SP_CLASSINSTALL_HEADER), DIF_PROPERTYCHANGE}, DICS_PROPCHANGE, DICS_FLAG_CONFIGSPECIFIC, 0};
    Check("SetupDiSetClassInstallParams", FROM(setupapi, SetupDiSetClassInstallParamsW)(
                                              set, &adapter->device, &change.ClassInstallHeader, sizeof change));
    Check("DIF_PROPERTYCHANGE", FROM(setupapi, SetupDiCallClassInstaller)(DIF_PROPERTYCHANGE, set, &adapter->device));
    Napi::Object state = Napi::Object::New(args.Env());
    state.Set("needsReboot", NeedsReboot(set, adapter->device));
    state.Set("problem", static_cast<double>(Problem(adapter->device)));
    return state;
}

} // namespace

Wrappers PropertyWrappers()
{
    return {{"readAdapterKey", ReadAdapterKey},
            {"writeAdapterValue", WriteAdapterValue},
            {"restartAdapter", RestartAdapter}};
}

} // namespace ndisoid::setup
