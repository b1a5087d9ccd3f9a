// Prints what the C++ client gets for the cases in clients.external.ts. Usage: driver url key
#include <iostream>

#include "../../../examples/cpp/mimo_scheduler.hpp"

using mimo::Json;

template <typename Real>
mimo::Tensor<Real> draw(std::vector<std::size_t> shape) {
  mimo::Tensor<Real> tensor{shape, {}};
  for (int i = 0; i < (shape.size() == 4 ? 4 : 1) * 70; i++) {
    const double n = 1 + 1000 * (i / 70) + 100 * (i / 10 % 7) + 10 * (i / 5 % 2) + i % 5;
    tensor.data.emplace_back(std::cos(0.37 * (n * n)), std::sin(0.11 * (n * n)));
  }
  return tensor;
}

Json shown(const Json& reply) {
  const auto precoder = reply.at("precoder").get<mimo::Tensor<>>();
  std::vector<double> parts;
  for (const auto& entry : precoder.data) parts.insert(parts.end(), {entry.real(), entry.imag()});
  return {{"users", reply.at("users")}, {"shape", precoder.shape}, {"parts", parts}};
}

int main(int, char** argv) {
  const std::string route = "stlc/users/inc-us";
  const auto channel = draw<double>({7, 2, 5}), band = draw<double>({4, 7, 2, 5});
  const auto failure = [&](mimo::Client& client, int count) -> Json {
    try {
      return client.post(route, {{"channel", channel}, {"count", count}});
    } catch (const mimo::Problem& problem) {
      return {{"code", problem.code}, {"message", problem.what()}};
    }
  };

  mimo::Client client(argv[1], argv[2]), keyless(argv[1]);
  const Json reversed{{"channel", mimo::pack(channel.data.data(), {5, 2, 7}, mimo::Order::ColumnMajor)},
                      {"axes", Json::array({"tx", "rx", "user"})},
                      {"count", 3}};
  const Json batch{{"route", "/v1/" + route}, {"channels", band}, {"parameters", {{"count", 3}}}};
  std::cout << Json{
      {"double", shown(client.post(route, {{"channel", channel}, {"count", 3}}))},
      {"single", shown(client.post(route, {{"channel", draw<float>({7, 2, 5})}, {"count", 3}}))},
      {"invalid", failure(client, 6)},
      {"keyless", failure(keyless, 3)},
      {"reversed", shown(client.post(route, reversed))},
      {"batch", shown(client.post("batch", batch).at("results").at(0))},
      {"band", shown(client.post("/v1/stlc/users/refined", {{"channel", band}, {"count", 3}}))},
  };
}
