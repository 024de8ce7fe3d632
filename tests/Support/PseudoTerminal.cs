using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace DxNode.Tests.Support;

/// <summary>A serial device under a chosen name, whose far end the test plays. Disposing of it pulls the plug.</summary>
internal sealed class PseudoTerminal : IDisposable
{
    private const int ReadWriteNoTerminalCloseOnExec = 0x2 | 0x100 | 0x80000;

    private readonly string link;

    // The far end cannot be read unless someone has the near end open.
    private readonly SafeFileHandle nearEnd;

    public PseudoTerminal(string link)
    {
        var farEnd = File.OpenHandle("/dev/ptmx", FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        var name = new byte[64];
        Assert.AreEqual(0, unlockpt((int)farEnd.DangerousGetHandle()));
        Assert.AreEqual(0, ptsname_r((int)farEnd.DangerousGetHandle(), name, name.Length));
        nearEnd = new SafeFileHandle(open(name, ReadWriteNoTerminalCloseOnExec), ownsHandle: true);
        Stream = new FileStream(farEnd, FileAccess.ReadWrite, bufferSize: 0);
        File.CreateSymbolicLink(this.link = link, System.Text.Encoding.ASCII.GetString(name).TrimEnd('\0'));
    }

    public Stream Stream { get; }

    public void Dispose()
    {
        File.Delete(link);
        nearEnd.Dispose();
        Stream.Dispose();
    }

    [DllImport("libc")]
    private static extern int unlockpt(int descriptor);

    [DllImport("libc")]
    private static extern int ptsname_r(int descriptor, [Out] byte[] name, nint length);

    [DllImport("libc")]
    private static extern int open(byte[] path, int flags);
}
