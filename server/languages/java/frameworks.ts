import { byMethod, capitalised, type Framework } from "../framework.ts";

export const spring: Framework = {
  name: "Spring",
  languages: ["java", "kotlin"],
  imports: /^org\.springframework\.web\.bind\.annotation/,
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
    basePath: {
      files: ["application.properties", "application.yml", "application.yaml"],
      pattern: /^[^#\n]*context-path\s*[:=]\s*["']?(\/[^\s"']*)/m,
    },
  },
};
