/* A small VISA library for the tests. USB0::0x1234::0x5678::PORT::INSTR is the VICP server on that loopback port. */
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

typedef int32_t ViStatus;
typedef uint32_t ViSession;

#define SUCCESS 0
#define SUCCESS_TERM_CHAR 0x3FFF0005
#define SUCCESS_MAX_CNT 0x3FFF0006
#define ERROR_INV_OBJECT ((ViStatus)0xBFFF000E)
#define ERROR_RSRC_NFOUND ((ViStatus)0xBFFF0011)
#define ERROR_INV_RSRC_NAME ((ViStatus)0xBFFF0012)
#define ERROR_TMO ((ViStatus)0xBFFF0015)
#define ERROR_NSUP_ATTR ((ViStatus)0xBFFF001D)
#define ERROR_NSUP_ATTR_STATE ((ViStatus)0xBFFF001E)
#define ERROR_IO ((ViStatus)0xBFFF003E)
#define ERROR_CONN_LOST ((ViStatus)0xBFFF00A6)

#define ATTR_SEND_END_EN 0x3FFF0016
#define ATTR_TERMCHAR 0x3FFF0018
#define ATTR_TMO_VALUE 0x3FFF001A
#define ATTR_TERMCHAR_EN 0x3FFF0038

/* Handles have their top bit set, which a binding that takes them for signed numbers would spoil. */
#define MANAGER 0x80000000u
#define MOST_SOCKETS 1024

typedef struct {
  int open, socket, endFollows, termCharEnabled;
  uint32_t timeoutMs, frameLeft;
} Session;

static Session sessions[MOST_SOCKETS];

static Session *find(ViSession handle) {
  uint32_t index = handle - MANAGER;
  return index < MOST_SOCKETS && sessions[index].open ? &sessions[index] : NULL;
}

static int portOf(const char *name) {
  int port = 0;
  return sscanf(name, "USB0::0x1234::0x5678::%d::", &port) == 1 ? port : 0;
}

static ViStatus receive(Session *session, uint8_t *bytes, uint32_t count) {
  while (count > 0) {
    struct pollfd wanted = {session->socket, POLLIN, 0};
    if (poll(&wanted, 1, session->timeoutMs) == 0) return ERROR_TMO;
    ssize_t got = recv(session->socket, bytes, count, 0);
    if (got <= 0) return ERROR_CONN_LOST;
    bytes += got;
    count -= got;
  }
  return SUCCESS;
}

static ViStatus sendFrame(Session *session, uint8_t operation, const uint8_t *bytes, uint32_t count) {
  uint8_t header[8] = {operation, 1, 0, 0, count >> 24, count >> 16, count >> 8, count};
  if (send(session->socket, header, 8, MSG_NOSIGNAL) != 8) return ERROR_CONN_LOST;
  return send(session->socket, bytes, count, MSG_NOSIGNAL) == (ssize_t)count ? SUCCESS : ERROR_CONN_LOST;
}

ViStatus viOpenDefaultRM(ViSession *manager) {
  *manager = MANAGER;
  return SUCCESS;
}

ViStatus viOpen(ViSession manager, const char *name, uint32_t mode, uint32_t timeoutMs, ViSession *handle) {
  if (manager != MANAGER || mode != 0) return ERROR_INV_OBJECT;
  if (!strstr(name, "::")) return ERROR_INV_RSRC_NAME;
  if (!portOf(name)) return ERROR_RSRC_NFOUND;
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(portOf(name))};
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  int on = 1, descriptor = socket(AF_INET, SOCK_STREAM, 0);
  setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  if (descriptor >= MOST_SOCKETS || connect(descriptor, (struct sockaddr *)&address, sizeof address) != 0) {
    close(descriptor);
    return ERROR_RSRC_NFOUND;
  }
  /* Reads stop at a line feed until told otherwise, as after a vendor's tool has stored that setting. */
  sessions[descriptor] = (Session){.open = 1, .socket = descriptor, .termCharEnabled = 1, .timeoutMs = 2000};
  *handle = MANAGER + descriptor;
  return SUCCESS;
}

ViStatus viClose(ViSession handle) {
  Session *session = find(handle);
  if (!session) return handle == MANAGER ? SUCCESS : ERROR_INV_OBJECT;
  session->open = 0;
  close(session->socket);
  return SUCCESS;
}

ViStatus viSetAttribute(ViSession handle, uint32_t attribute, uintptr_t value) {
  Session *session = find(handle);
  if (!session) return ERROR_INV_OBJECT;
  if (value > UINT32_MAX) return ERROR_NSUP_ATTR_STATE;
  if (attribute == ATTR_TMO_VALUE) session->timeoutMs = value;
  else if (attribute == ATTR_TERMCHAR_EN) session->termCharEnabled = value;
  else if (attribute != ATTR_SEND_END_EN && attribute != ATTR_TERMCHAR) return ERROR_NSUP_ATTR;
  return SUCCESS;
}

ViStatus viWrite(ViSession handle, const uint8_t *bytes, uint32_t count, uint32_t *written) {
  Session *session = find(handle);
  if (!session) return ERROR_INV_OBJECT;
  ViStatus status = sendFrame(session, 0x81, bytes, count);
  *written = status == SUCCESS ? count : 0;
  return status;
}

ViStatus viRead(ViSession handle, uint8_t *bytes, uint32_t most, uint32_t *count) {
  Session *session = find(handle);
  if (!session) return ERROR_INV_OBJECT;
  for (*count = 0; *count < most;) {
    ViStatus status;
    if (session->frameLeft == 0) {
      uint8_t header[8];
      if ((status = receive(session, header, 8))) return status;
      if (header[1] != 1 || header[4] & 0x80) return ERROR_IO;
      session->frameLeft = header[4] << 24 | header[5] << 16 | header[6] << 8 | header[7];
      session->endFollows = header[0] & 1;
    }
    uint32_t room = session->termCharEnabled ? 1 : most - *count;
    uint32_t size = session->frameLeft < room ? session->frameLeft : room;
    if ((status = receive(session, bytes + *count, size))) return status;
    *count += size;
    session->frameLeft -= size;
    if (session->frameLeft == 0 && session->endFollows) return SUCCESS;
    if (session->termCharEnabled && size > 0 && bytes[*count - 1] == '\n') return SUCCESS_TERM_CHAR;
  }
  return SUCCESS_MAX_CNT;
}

ViStatus viClear(ViSession handle) {
  Session *session = find(handle);
  return session ? sendFrame(session, 0x90, NULL, 0) : ERROR_INV_OBJECT;
}

ViStatus viStatusDesc(ViSession handle, ViStatus status, char *text) {
  strcpy(text, status == ERROR_RSRC_NFOUND ? "The resource is not present." : "The operation failed.");
  return SUCCESS;
}

/* PyVISA also calls these. */

ViStatus viParseRsrcEx(ViSession manager, const char *name, uint16_t *bus, uint16_t *board, char *kind, char *full,
                       char *alias) {
  *bus = 7;
  *board = 0;
  strcpy(kind, "INSTR");
  snprintf(full, 256, "%s", name);
  *alias = 0;
  return SUCCESS;
}

ViStatus viDisableEvent(ViSession handle, uint32_t event, uint16_t mechanism) { return SUCCESS; }

ViStatus viDiscardEvents(ViSession handle, uint32_t event, uint16_t mechanism) { return SUCCESS; }
