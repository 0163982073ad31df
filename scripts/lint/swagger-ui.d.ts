// What the local start page uses of Swagger UI, whose bundle has no types.
declare function SwaggerUIBundle(options: object): {
  preauthorizeApiKey(scheme: string, token: string): void;
  authActions: { logout(schemes: string[]): void };
};
