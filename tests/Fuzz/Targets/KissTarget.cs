using DxNode.Kiss.Codec;

namespace DxNode.Fuzz.Targets;

/// <summary>Bytes from a TNC: through the decoder with each checksum, and the frames on into a whole node.</summary>
internal sealed class KissTarget : Target
{
    private readonly Reused<RadioSite> site = new(() => new RadioSite());

    public override IEnumerable<byte[]> Seeds => Enum.GetValues<KissChecksum>().SelectMany(checksum => new string[][]
    {
        [$"{Air.Command} 3F", $"{Air.Command} 10 F0 73682F64780D C0DB", $"{Air.Command} 53"],
        [$"{Air.Command} 7F", $"{Air.Command} BF {Air.Xid}", $"{Air.Command} 0001 F0 77686F0D"],
        [
            Air.ToNodes + Air.Routes, $"{Air.Command} 3F",
            $"{Air.Command} 10 CF {Air.Peer} {Air.Node} 19 0184000001 04 {Air.Far} {Air.Peer}",
        ],
        [$"88B040404040E0 9C60AAA6A44061 03 F0 {Convert.ToHexString("DX de W6XYZ:  14025.0  K1ABC  up  1200Z\r"u8)}"],
    }.Select(frames => (byte[])
    [
        (byte)checksum,
        .. frames.SelectMany(frame => KissEncoder.Encode(new KissFrame(0, KissCommand.Data, Air.Bytes(frame)), checksum)),
    ]));

    public override void Run(byte[] input)
    {
        if (input is not [var first, .. var bytes])
        {
            return;
        }

        var checksum = (KissChecksum)(first % 4);
        var (frames, piecemeal) = (new KissDecoder(checksum).Decode(bytes), new KissDecoder(checksum));
        Assert.AreEqual(Show(frames), Show(bytes.Chunk(1 + (first / 4)).SelectMany(part => piecemeal.Decode(part))));
        Assert.AreEqual(Show(frames), Show(frames.SelectMany(frame => new KissDecoder().Decode(KissEncoder.Encode(frame)))));
        site.Use(site =>
        {
            foreach (var frame in frames)
            {
                site.Node.Run(() => site.Node.Radio.Stack.Ports[0].Receive(frame.Data));
                site.World.Run(1);
            }

            CheckLog(site.Node.Log);
        });
    }

    public override void Dispose()
    {
        site.Dispose();
        base.Dispose();
    }

    private static string Show(IEnumerable<KissFrame> frames) =>
        string.Join(' ', frames.Select(frame => $"{frame.Port}/{frame.Command}/{Convert.ToHexString(frame.Data.Span)}"));
}
