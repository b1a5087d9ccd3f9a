// A client for mimo-scheduler: C++17, libcurl and nlohmann/json. Link with -lcurl.
#pragma once

#include <curl/curl.h>

#include <complex>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <nlohmann/json.hpp>
#include <numeric>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Packed tensors are little-endian"
#endif

namespace mimo {

using Json = nlohmann::json;

/// A problem reply. Test `code`; `errors` points at the fields at fault.
struct Problem : std::runtime_error {
  long status;
  std::string code, detail;
  Json errors;

  Problem(long status, const std::string& code, const std::string& detail, const Json& errors = Json::array())
      : std::runtime_error(code + ": " + detail), status(status), code(code), detail(detail), errors(errors) {}
};

/// Eigen and Armadillo matrices are column-major.
enum class Order { RowMajor, ColumnMajor };

inline std::size_t entryCount(const std::vector<std::size_t>& shape) {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies<>());
}

/// Any contiguous complex array as a request field.
template <typename Real>
Json pack(const std::complex<Real>* data, const std::vector<std::size_t>& shape, Order order = Order::RowMajor) {
  static_assert(std::is_same_v<Real, float> || std::is_same_v<Real, double>, "Use float or double");
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(data);
  return {{"shape", shape},
          {"dtype", std::is_same_v<Real, float> ? "complex64" : "complex128"},
          {"order", order == Order::RowMajor ? "C" : "F"},
          {"data", Json::binary(std::vector<std::uint8_t>(bytes, bytes + entryCount(shape) * sizeof *data))}};
}

/// A row-major complex array. It converts to a request field, and from a reply's with get<Tensor<Real>>().
template <typename Real = double>
struct Tensor {
  std::vector<std::size_t> shape;
  std::vector<std::complex<Real>> data;
};

template <typename Real>
void to_json(Json& field, const Tensor<Real>& tensor) {
  const auto entries = entryCount(tensor.shape);
  if (entries != tensor.data.size()) {
    throw std::invalid_argument("The shape " + Json(tensor.shape).dump() + " needs " + std::to_string(entries) +
                                " entries, but data has " + std::to_string(tensor.data.size()));
  }
  field = pack(tensor.data.data(), tensor.shape);
}

template <typename Real>
void from_json(const Json& field, Tensor<Real>& tensor) {
  if (!field.contains("data")) throw std::invalid_argument("The field is not a packed tensor; drop precoderFormat");
  const auto& bytes = field.at("data").get_binary();
  const auto read = [&](auto entry) {
    tensor.data.resize(bytes.size() / sizeof entry);
    for (std::size_t i = 0; i < tensor.data.size(); i++) {
      std::memcpy(&entry, bytes.data() + i * sizeof entry, sizeof entry);
      tensor.data[i] = std::complex<Real>(entry);
    }
  };
  field.at("shape").get_to(tensor.shape);
  if (field.at("dtype") == "complex64") read(std::complex<float>());
  else read(std::complex<double>());
}

/// One kept-alive connection to the service. Give each thread its own.
class Client {
 public:
  explicit Client(std::string url = "http://127.0.0.1:8080", const std::string& apiKey = "", long timeoutMs = 90000)
      : url_(std::move(url)) {
    static const CURLcode started = curl_global_init(CURL_GLOBAL_DEFAULT);
    curl_.reset(started == CURLE_OK ? curl_easy_init() : nullptr);
    if (!curl_) throw std::runtime_error("libcurl could not start");
    if (apiKey.find_first_of("\r\n") != std::string::npos) throw std::invalid_argument("The API key has a line end");
    url_.erase(url_.find_last_not_of('/') + 1);
    headers_.reset(curl_slist_append(nullptr, "Content-Type: application/msgpack"));
    curl_slist_append(headers_.get(), "Expect:");  // Saves a round trip before a large body.
    if (!apiKey.empty()) curl_slist_append(headers_.get(), ("Authorization: Bearer " + apiKey).c_str());
    curl_easy_setopt(curl_.get(), CURLOPT_HTTPHEADER, headers_.get());
    curl_easy_setopt(curl_.get(), CURLOPT_TIMEOUT_MS, timeoutMs);
    curl_easy_setopt(curl_.get(), CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl_.get(), CURLOPT_WRITEFUNCTION, &append);
  }

  /// Calls a route, such as "stlc/users/inc-us". Throws Problem, or std::runtime_error if no reply comes.
  Json post(const std::string& route, const Json& request) {
    const std::string url = url_ + (route.rfind("/v1/", 0) == 0 ? "" : "/v1/") + route;
    const std::vector<std::uint8_t> body = Json::to_msgpack(request);
    std::string reply;
    curl_easy_setopt(curl_.get(), CURLOPT_URL, url.c_str());
    curl_easy_setopt(curl_.get(), CURLOPT_POSTFIELDS, body.data());
    curl_easy_setopt(curl_.get(), CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(body.size()));
    curl_easy_setopt(curl_.get(), CURLOPT_WRITEDATA, &reply);
    if (const CURLcode fault = curl_easy_perform(curl_.get())) {
      throw std::runtime_error("No reply from " + url + ": " + curl_easy_strerror(fault));
    }
    long status = 0;
    curl_easy_getinfo(curl_.get(), CURLINFO_RESPONSE_CODE, &status);
    if (status != 200) throw problemFrom(status, reply);
    return Json::from_msgpack(reply);
  }

 private:
  static std::size_t append(char* bytes, std::size_t, std::size_t length, void* reply) {
    static_cast<std::string*>(reply)->append(bytes, length);
    return length;
  }

  /// The service's errors are JSON; a proxy's may be anything.
  static Problem problemFrom(long status, const std::string& reply) {
    const Json problem = Json::parse(reply, nullptr, false);
    if (!problem.contains("code") || !problem.contains("detail")) {
      return {status, "http_error", "HTTP " + std::to_string(status) + ": " + reply.substr(0, 200)};
    }
    return {status, problem["code"], problem["detail"], problem.value("errors", Json::array())};
  }

  std::string url_;
  std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> headers_{nullptr, &curl_slist_free_all};
  std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> curl_{nullptr, &curl_easy_cleanup};
};

}  // namespace mimo
