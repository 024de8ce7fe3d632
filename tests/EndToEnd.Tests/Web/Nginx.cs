using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;

namespace DxNode.EndToEnd.Tests.Web;

/// <summary>nginx with TLS in front of a node, set up with the lines that the manual gives.</summary>
internal sealed partial class Nginx : IDisposable
{
    private readonly ScratchDirectory directory = new();
    private readonly ChildProcess process;

    private Nginx(Uri outside, Uri node)
    {
        using var key = RSA.Create(2048);
        using var certificate = new CertificateRequest("CN=test", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        var pem = directory.Write("site.pem", $"{certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}");
        var location = Example().Match(File.ReadAllText(Path.Combine(Repository.Root, "docs", "web.md"))).Groups[1].Value;
        var scratch =
            "client_body proxy fastcgi uwsgi scgi".Split(' ').Select(kind => $"{kind}_temp_path {directory.File(kind)};");
        var configuration = directory.Write("nginx.conf", $$"""
            daemon off; master_process off; user root; pid {{directory.File("pid")}}; error_log stderr notice;
            events {}
            http {
                access_log off; {{string.Join(' ', scratch)}}
                server {
                    listen {{outside.Authority}} ssl; ssl_certificate {{pem}}; ssl_certificate_key {{pem}};
                    {{location.Replace("127.0.0.1:8080", node.Authority)}}
                }
            }
            """);
        process = new ChildProcess(new ProcessStartInfo("nginx", ["-e", "stderr", "-c", configuration]));
    }

    public static async Task<Nginx> StartAsync(Uri outside, Uri node)
    {
        var proxy = new Nginx(outside, node);
        await proxy.process.WaitForOutputAsync("getrlimit");
        return proxy;
    }

    public void Dispose()
    {
        Console.Write(process.Output);
        process.Dispose();
        directory.Dispose();
    }

    [GeneratedRegex("```nginx\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();
}
