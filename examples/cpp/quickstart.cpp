// Chooses 4 of 12 users. g++ -std=c++17 quickstart.cpp -lcurl -o quickstart && ./quickstart [url]
#include <iostream>
#include <random>

#include "mimo_scheduler.hpp"

int main(int argc, char** argv) try {
  std::mt19937 generator(1);
  std::normal_distribution<double> part(0, std::sqrt(0.5));
  std::vector<std::complex<double>> entries(12 * 2 * 8);
  for (auto& entry : entries) entry = {part(generator), part(generator)};

  mimo::Client client(argc > 1 ? argv[1] : "http://127.0.0.1:8080");
  const mimo::Tensor<> channel{{12, 2, 8}, entries};  // [user, rx, tx]
  const auto reply = client.post("stlc/users/inc-us", {{"channel", channel}, {"count", 4}, {"snrDb", 10}});
  const auto precoder = reply.at("precoder").get<mimo::Tensor<>>();
  std::cout << "users " << reply.at("users") << " precoder " << mimo::Json(precoder.shape) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
