ARG BASE=node:24-slim

FROM ${BASE} AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY scripts/build.mjs scripts/
COPY wasm wasm
COPY cli cli
COPY src src
# --omit=optional would take the canvas's binary too, so the bundled ffmpeg is removed by name.
RUN npm run build && npm prune --omit=dev --ignore-scripts && rm -rf node_modules/@ffmpeg-installer

FROM ${BASE}
RUN apt-get update \
  && apt-get install -y --no-install-recommends ffmpeg \
  && rm -rf /var/lib/apt/lists/*
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
COPY package.json LICENSE /app/
COPY presets /app/presets
COPY schema /app/schema
RUN ln -s /app/dist/rigbake.cjs /usr/local/bin/rigbake && install -d -o 1000 -g 1000 /work
USER 1000:1000
WORKDIR /work
ENTRYPOINT ["rigbake"]
CMD ["--help"]
