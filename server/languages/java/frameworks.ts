import { withDefaults } from "../../text/properties.ts";
import { byMethod, capitalised, type Framework } from "../framework.ts";

const languages = ["java", "kotlin"];
const settingsFiles = ["application.properties", "application.yml", "application.yaml"];
const guards = {
  inert:
    /^(?:\w*Controller|Response(?:Body|Status)|Produces|Consumes|Operation|Tags?|Parameters?|A(?:pi|PI)\w*|Hidden|Slf4j|\w*ArgsConstructor|\w+Scoped|Singleton|Component|Generated)$/,
};

export const spring: Framework = {
  name: "Spring",
  languages,
  findsMethods: true,
  imports: /^org\.springframework\.web\.bind\.annotation/,
  unread: "functional endpoints, Spring Data REST and the actuator",
  unreadGuards: "the security filter chain and interceptors",
  annotations: {
    names: {
      ...byMethod(
        (method) => `${capitalised(method)}Mapping`,
        (method) => method,
      ),
      RequestMapping: null,
    },
    path: ["value", "path", 0],
    methods: "method",
    client: /@FeignClient\b/,
    fill: (path, { setting }) => withDefaults(path, setting),
    settingsFiles,
    basePath: { settings: ["server.servlet.context-path", "spring.mvc.servlet.path", "spring.webflux.base-path"] },
  },
  guards,
};

export const jaxRs: Framework = {
  name: "JAX-RS",
  languages,
  findsMethods: true,
  imports: /^(?:jakarta|javax)\.ws\.rs\b/,
  unread: "the prefixes of sub-resources, and a servlet's mapping",
  unreadGuards: "request filters, and permissions in the settings",
  annotations: {
    names: { ...byMethod(String, String), Path: null },
    path: ["value", 0],
    needsMethod: true,
    client: /@RegisterRestClient\b/,
    needsImplementation: true,
    settingsFiles,
    basePath: {
      settings: ["quarkus.http.root-path", "quarkus.rest.path", "quarkus.resteasy.path"],
      call: "ApplicationPath",
    },
  },
  guards,
};
