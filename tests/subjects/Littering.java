import java.io.*;
import java.util.*;

/** First fit that makes garbage with every request. With the argument "leak", it keeps some. */
public class Littering {
    static List<Set<Integer>> neighbors;
    static List<String> kept;
    static int[] colors;

    public static void main(String[] arguments) throws IOException {
        var in = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = in.readLine()) != null; ) {
            System.out.println(answer(line.split(" ")));
            if (arguments[0].equals("leak")) kept.add(line);
        }
    }

    static String answer(String[] words) {
        int u = words.length > 1 ? Integer.parseInt(words[1]) : 0;
        int v = words.length > 2 ? Integer.parseInt(words[2]) : 0;
        if (words[0].equals("init")) {
            neighbors = new ArrayList<>();
            kept = new ArrayList<>();
            colors = new int[u];
            for (int w = 0; w < u; w++) neighbors.add(new HashSet<>());
            return "ok vertex color";
        } else if (words[0].equals("color")) {
            return "" + colors[u];
        } else if (words[0].equals("colors")) {
            var all = new StringJoiner(" ");
            for (int w = 0; w < colors.length; w++) all.add(w + " " + colors[w]);
            return all.toString();
        } else if (words[0].equals("-")) {
            neighbors.get(u).remove(v);
            neighbors.get(v).remove(u);
        } else {
            neighbors.get(u).add(v);
            neighbors.get(v).add(u);
            var taken = new BitSet();
            for (int w : neighbors.get(v)) taken.set(colors[w]);
            if (colors[u] == colors[v]) colors[v] = taken.nextClearBit(0);
        }
        return "ok";
    }
}
