#include "analyzer/watch/status/server.hpp"

#include <microhttpd.h>
#include <netinet/in.h>

#include <cstring>
#include <mutex>

#include "analyzer/commands.hpp"
#include "analyzer/record/descriptor.hpp"
#include "analyzer/record/sockets.hpp"
#include "analyzer/watch/status/metrics.hpp"
#include "analyzer/watch/status/status_page.hpp"
#include "platform/signals.hpp"

namespace ancscope {
namespace {

constexpr unsigned kMostConnections = 64, kMostConnectionsOfAHost = 32, kIdleSeconds = 10;
constexpr const char* kRefreshSeconds = "2";
constexpr const char* kPlainType = "text/plain; charset=utf-8";

struct ReleaseResponse {
  void operator()(MHD_Response* response) const { MHD_destroy_response(response); }
};

using HttpResponse = std::unique_ptr<MHD_Response, ReleaseResponse>;

HttpResponse http_response(std::string body, const char* type) {
  HttpResponse response(MHD_create_response_from_buffer(body.size(), body.data(), MHD_RESPMEM_MUST_COPY));
  if (!response) throw std::bad_alloc();
  MHD_add_response_header(response.get(), "Content-Type", type);
  MHD_add_response_header(response.get(), "Cache-Control", "no-store");
  MHD_add_response_header(response.get(), "X-Content-Type-Options", "nosniff");
  return response;
}

[[noreturn]] void refuse_listening(const Endpoint& address, int error) {
  const std::string_view advice = error == EADDRINUSE      ? ". Give --listen another port, or 0 for any"
                                  : error == EADDRNOTAVAIL ? ". Give --listen an address of this host"
                                  : error == EACCES        ? ". Give --listen a port from 1024 up"
                                                           : "";
  throw InputError(fmt::format("cannot listen on {}: {}{}", to_text(address), std::strerror(error), advice));
}

// It is opened here since the library does not say why it could not. Fills in the port.
Descriptor listening_socket(Endpoint& address) {
  sockaddr_storage storage = socket_address(address);
  auto* name = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  Descriptor listener(socket(storage.ss_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  const int on = 1;
  if (listener.get() < 0 || setsockopt(listener.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) != 0 ||
      bind(listener.get(), name, size) != 0 || listen(listener.get(), kMostConnections) != 0 ||
      getsockname(listener.get(), name, &size) != 0)
    refuse_listening(address, errno);
  address.port = ntohs(address.address.is_v4() ? reinterpret_cast<sockaddr_in*>(name)->sin_port
                                               : reinterpret_cast<sockaddr_in6*>(name)->sin6_port);
  return listener;
}

class HttpStatusServer final : public StatusServer {
 public:
  explicit HttpStatusServer(const Endpoint& address)
      : address_(address), listener_(listening_socket(address_)) {
    // The library's thread inherits the blocked signals.
    start_thread([this] {
      daemon_ =
          MHD_start_daemon(MHD_USE_AUTO_INTERNAL_THREAD | MHD_USE_ITC, 0, nullptr, nullptr, on_request, this,
                           MHD_OPTION_LISTEN_SOCKET, listener_.get(), MHD_OPTION_CONNECTION_LIMIT,
                           kMostConnections, MHD_OPTION_PER_IP_CONNECTION_LIMIT, kMostConnectionsOfAHost,
                           MHD_OPTION_CONNECTION_TIMEOUT, kIdleSeconds, MHD_OPTION_END);
    }).join();
    if (daemon_ == nullptr) throw InputError(fmt::format("the server on {} cannot start", to_text(address_)));
  }
  HttpStatusServer(const HttpStatusServer&) = delete;
  HttpStatusServer& operator=(const HttpStatusServer&) = delete;
  ~HttpStatusServer() override {
    // Or the library would close the socket too.
    MHD_quiesce_daemon(daemon_);
    MHD_stop_daemon(daemon_);
  }

  Endpoint address() const override { return address_; }

  void publish(std::shared_ptr<const WatchStatus> status) override {
    const std::scoped_lock lock(mutex_);
    latest_.swap(status);
  }

 private:
  static MHD_Result on_request(void* self, MHD_Connection* connection, const char* path, const char* method,
                               const char* /*version*/, const char* /*upload*/, std::size_t* /*upload_size*/,
                               void** /*state*/) {
    try {
      return static_cast<HttpStatusServer*>(self)->answer(connection, path, method);
    } catch (const std::exception&) {
      return MHD_NO;
    }
  }

  MHD_Result answer(MHD_Connection* connection, std::string_view path, std::string_view method) {
    if (method != "GET" && method != "HEAD") {
      const HttpResponse refusal = http_response("This server is read-only.\n", kPlainType);
      MHD_add_response_header(refusal.get(), "Allow", "GET, HEAD");
      return MHD_queue_response(connection, MHD_HTTP_METHOD_NOT_ALLOWED, refusal.get());
    }
    if (path != "/" && path != "/metrics") {
      return MHD_queue_response(connection, MHD_HTTP_NOT_FOUND,
                                http_response("There are only / and /metrics.\n", kPlainType).get());
    }
    catch_up();
    return MHD_queue_response(connection, MHD_HTTP_OK, path == "/" ? page() : metrics());
  }

  void catch_up() {
    std::unique_lock lock(mutex_);
    const std::shared_ptr<const WatchStatus> latest = latest_;
    lock.unlock();
    if (std::exchange(served_, latest) == latest) return;
    page_.reset();
    metrics_.reset();
  }

  MHD_Response* page() {
    if (!page_) {
      page_ = http_response(status_page_html(*served_), "text/html; charset=utf-8");
      MHD_add_response_header(page_.get(), "Refresh", kRefreshSeconds);
    }
    return page_.get();
  }

  MHD_Response* metrics() {
    if (!metrics_)
      metrics_ = http_response(metrics_text(*served_), "text/plain; version=0.0.4; charset=utf-8");
    return metrics_.get();
  }

  Endpoint address_;
  Descriptor listener_;
  // It is held only to copy the pointer.
  std::mutex mutex_;
  std::shared_ptr<const WatchStatus> latest_ = std::make_shared<const WatchStatus>();
  // These belong to the server's thread. Each is written once for a status, however many ask.
  std::shared_ptr<const WatchStatus> served_;
  HttpResponse page_;
  HttpResponse metrics_;
  MHD_Daemon* daemon_ = nullptr;
};

}  // namespace

std::unique_ptr<StatusServer> serve_status(const Endpoint& address) {
  return std::make_unique<HttpStatusServer>(address);
}

}  // namespace ancscope
