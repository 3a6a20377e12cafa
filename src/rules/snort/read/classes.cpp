#include "rules/snort/read/classes.h"

#include <string_view>

namespace statelane::rules::snort {
namespace {

struct UsualClass {
  std::string_view name;
  u32 priority = 0;
  std::string_view description;
};

constexpr UsualClass kUsual[] = {
    {"attempted-admin", 1, "Attempted Administrator Privilege Gain"},
    {"attempted-dos", 2, "Attempted Denial of Service"},
    {"attempted-recon", 2, "Attempted Information Leak"},
    {"attempted-user", 1, "Attempted User Privilege Gain"},
    {"bad-unknown", 2, "Potentially Bad Traffic"},
    {"client-side-exploit", 1, "Known client side exploit attempt"},
    {"coin-mining", 2, "Crypto Currency Mining Activity Detected"},
    {"command-and-control", 1, "Malware Command and Control Activity Detected"},
    {"credential-theft", 1, "Successful Credential Theft Detected"},
    {"default-login-attempt", 2, "Attempt to login by a default username and password"},
    {"denial-of-service", 2, "Detection of a Denial of Service Attack"},
    {"domain-c2", 1, "Domain Observed Used for C2 Detected"},
    {"exploit-kit", 1, "Exploit Kit Activity Detected"},
    {"external-ip-check", 2, "Device Retrieving External IP Address Detected"},
    {"file-format", 1, "Known malicious file or file based exploit"},
    {"icmp-event", 3, "Generic ICMP event"},
    {"inappropriate-content", 1, "Inappropriate Literal was Detected"},
    {"malware-cnc", 1, "Known malware command and control traffic"},
    {"misc-activity", 3, "Misc activity"},
    {"misc-attack", 2, "Misc Attack"},
    {"network-scan", 3, "Detection of a Network Scan"},
    {"non-standard-protocol", 2, "Detection of a non-standard protocol or event"},
    {"not-suspicious", 3, "Not Suspicious Traffic"},
    {"policy-violation", 1, "Potential Corporate Privacy Violation"},
    {"protocol-command-decode", 3, "Generic Protocol Command Decode"},
    {"pup-activity", 2, "Possibly Unwanted Program Detected"},
    {"rpc-portmap-decode", 2, "Decode of an RPC Query"},
    {"sdf", 2, "Sensitive Data"},
    {"shellcode-detect", 1, "Executable code was detected"},
    {"social-engineering", 2, "Possible Social Engineering Attempted"},
    {"string-detect", 3, "A suspicious string was detected"},
    {"successful-admin", 1, "Successful Administrator Privilege Gain"},
    {"successful-dos", 2, "Denial of Service"},
    {"successful-recon-largescale", 2, "Large Scale Information Leak"},
    {"successful-recon-limited", 2, "Information Leak"},
    {"successful-user", 1, "Successful User Privilege Gain"},
    {"suspicious-filename-detect", 2, "A suspicious filename was detected"},
    {"suspicious-login", 2, "An attempted login using a suspicious username was detected"},
    {"system-call-detect", 2, "A system call was detected"},
    {"targeted-activity", 1, "Targeted Malicious Activity was Detected"},
    {"tcp-connection", 4, "A TCP connection was detected"},
    {"trojan-activity", 1, "A Network Trojan was detected"},
    {"unknown", 3, "Unknown Traffic"},
    {"unsuccessful-user", 1, "Unsuccessful User Privilege Gain"},
    {"unusual-client-port-connection", 2, "A client was using an unusual port"},
    {"web-application-activity", 2, "access to a potentially vulnerable web application"},
    {"web-application-attack", 1, "Web Application Attack"},
};

}  // namespace

Classes usual_classes() {
  Classes classes;
  for (const auto& [name, priority, description] : kUsual) {
    classes.emplace(name, Class{std::string(description), priority});
  }
  return classes;
}

}  // namespace statelane::rules::snort
